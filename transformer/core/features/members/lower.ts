/**
 * Lowers a class's tagged members. A field becomes a getter. A lazy getter or method tests its bit in the
 * object's record, and otherwise computes its value.
 *
 *     @lazy rank = look(this);   =>   #$lazy = { bitmap$0: 0, rank: void 0 };
 *                                     static { Student$lazy = members(this.prototype, "Student", ["rank"], …); }
 *                                     get rank() {
 *                                       const $lazy = #$lazy in this ? this.#$lazy : Student$lazy.of(this);
 *                                       if ($lazy.bitmap$0 & 1) return $lazy.rank;
 *                                       return $lazy.rank = Student$lazy.compute(this, $lazy, 1, function rank$compute() {
 *                                         return look(this);
 *                                       });
 *                                     }
 *
 * The body is no arrow unless it uses `super`: to capture `this`, every read would have to allocate.
 * Below ES2022 the records are in a side table. TypeScript's emulation of private names shares one
 * table among all evaluations of a class in a loop, and needs tslib under `importHelpers`.
 */
import type ts from "typescript";
import { append } from "../../collections.js";
import {
  block,
  type Code,
  js,
  list,
  member as access,
  onNewLine,
  quote,
  WIDTH,
} from "../../emit/code.js";
import { identifierFrom } from "../../emit/names.js";
import {
  CLASSES,
  type ClassNode,
  findAncestor,
  heritageOf,
  isDecorated,
  isStatic,
  labelOf,
  modifiersOf,
  nameNodeOf,
  staticName,
} from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { Lowering } from "../lowering.js";
import { memberLabel, ownerName, usesSuper } from "./lower-common.js";
import type { Member } from "./sites.js";

/** Each takes two bits of a word, which has to stay a small integer. The runtime has the same number. */
const MEMBERS_PER_RECORD = 15;

/** The lazy members that share a record, as the code in their class reaches them. */
interface Group {
  /** The variable that holds the runtime's side of them. */
  readonly variable: string;
  /** The private field that holds an instance's record, if there can be one. */
  readonly field: string | undefined;
}

export function lowerClassMembers(
  lowering: Lowering,
  owner: ClassNode,
  members: readonly Member[],
): void {
  const { syntax, plan, proxySafe, classes } = lowering;
  const lazy = members.filter((member) => plan.tags.get(member)!.kind === "lazy");
  for (const member of members) if (!lazy.includes(member)) lowerByName(lowering, owner, member);
  for (const onClass of [false, true]) {
    const all = lazy.filter((member) => isStatic(syntax, member) === onClass);
    for (let start = 0; start < all.length; start += MEMBERS_PER_RECORD) {
      const own = all.slice(start, start + MEMBERS_PER_RECORD);
      const group = declareGroup(lowering, owner, own, start / MEMBERS_PER_RECORD);
      own.forEach((member, index) => lowerLazy(lowering, member, group, 1 << index));
      keepStatesOfDecorated(lowering, owner, own);
    }
    if (proxySafe && all.length && !onClass) {
      classes.addInitializer(owner, lowering.call("anchor", "this"));
    }
  }
}

/** A legacy decorator runs after the class is set up, and may replace the function that leads to the state. */
function keepStatesOfDecorated(
  lowering: Lowering,
  owner: ClassNode,
  members: readonly Member[],
): void {
  const { syntax, settings, classes } = lowering;
  for (const member of settings.experimentalDecorators ? members : []) {
    if (!isDecorated(syntax, member)) continue;
    const [home, key] = [isStatic(syntax, member) ? "" : ".prototype", lowering.keyOf(member.name)];
    classes.addStep(owner, (self) => lowering.call("keepState", self + home, key));
  }
}

function lowerByName(lowering: Lowering, owner: ClassNode, member: Member): void {
  const { syntax, rewrites, classes } = lowering;
  const onClass = isStatic(syntax, member);
  const body = lowering.returning((member as ts.PropertyDeclaration).initializer!);
  rewrites.replace(member, js`${onClass ? "static " : ""}get ${member.name}() ${body}`);
  if (onClass && !syntax.is(member.name, "PrivateIdentifier")) {
    const key = lowering.keyOf(member.name);
    classes.addStep(owner, (self) => lowering.call("bindGetter", self, key));
  }
}

/** The key of a member's value in the record, as an expression. */
function slotOf(lowering: Lowering, { name }: Member): string {
  const key = lowering.keyOf(name);
  return key === quote("bitmap$0") ? quote("#bitmap$0") : key;
}

function declareGroup(
  lowering: Lowering,
  owner: ClassNode,
  members: readonly Member[],
  index: number,
): Group {
  const { syntax, settings, proxySafe, names, scopes, classes } = lowering;
  const onClass = isStatic(syntax, members[0]!);
  const name = ownerName(lowering, owner);
  const variable = scopes.variable(owner, `${name}$${onClass ? "statics" : "members"}`);
  const hasField =
    !onClass &&
    settings.target === "es2022" &&
    classes.acceptsFields(owner) &&
    !classes.isSetUpFromOutside(owner);
  const field = hasField ? `#${names.stable(`$lazy${index ? index + 1 : ""}`)}` : undefined;
  if (field) {
    const slots = members.map((member) => {
      const slot = slotOf(lowering, member);
      return `${/^"(?!__proto__")([a-z_$][\w$]*)"$/i.exec(slot)?.[1] ?? `[${slot}]`}: void 0`;
    });
    // A base constructor or a decorator may have read a member already.
    const isSeenEarly =
      heritageOf(syntax, owner, "ExtendsKeyword").length > 0 ||
      owner.members.some((one) => isDecorated(syntax, one));
    const blank = list("{}", ["bitmap$0: 0", ...slots]);
    classes.addMember(
      owner,
      js`${field} = ${isSeenEarly ? `${variable}.adopt(this) ?? ` : ""}${blank};`,
    );
  }
  const entries = members.map((member) => {
    const key = lowering.keyOf(member.name);
    return staticName(syntax, member.name) === undefined
      ? `[${key}, ${memberLabel(lowering, member)}]`
      : key;
  });
  const targetOf = proxySafe && !onClass && lowering.runtime("targetOf");
  const own = field ? `(o) => ${field} in o && o.${field}` : targetOf && "void 0";
  const isLong = 2 * name.length + entries.join().length + (targetOf ? 110 : 90) > WIDTH;
  const fields = members.reduce(
    (bits, member, at) => (syntax.is(member, "PropertyDeclaration") ? bits | (1 << at) : bits),
    0,
  );
  classes.addStep(owner, (self) => {
    if (onClass && members.some((member) => syntax.is(member, "GetAccessor"))) {
      return js`${variable} = ${lowering.call("statics", self, quote(name), list("[]", entries), String(fields))}`;
    }
    const home = onClass ? self : `${self}.prototype`;
    return js`${variable} = ${lowering.call("members", home, quote(name), list("[]", entries), own && (isLong ? onNewLine(own) : own), targetOf)}`;
  });
  return { variable, field };
}

function lowerLazy(
  lowering: Lowering,
  member: Member,
  { variable, field }: Group,
  bit: number,
): void {
  const { syntax, plan, names, rewrites } = lowering;
  const onClass = isStatic(syntax, member);
  const isMethod = syntax.is(member, "MethodDeclaration");
  lowering.states.set(member, variable);
  lowering.bits.set(member, bit);

  const record = names.stable("$lazy");
  // A method can be called without a receiver. A static method or getter has a value for each subclass.
  const found = field
    ? `${isMethod ? "this && " : ""}${field} in this ? this.${field} : ${variable}.of(this)`
    : onClass && syntax.is(member, "PropertyDeclaration")
      ? `${variable}.shared`
      : `${variable}.of(this)`;
  const slot = slotOf(lowering, member);
  const value = record + (slot.startsWith('"') ? access(JSON.parse(slot) as string) : `[${slot}]`);

  // The member itself is not async, so that every caller gets the same promise.
  const async = modifiersOf(syntax, member).find((modifier) => syntax.is(modifier, "AsyncKeyword"));
  if (async) rewrites.displace(async);
  const head = usesSuper(lowering, member)
    ? "() => "
    : `function ${names.stable(`${identifierFrom(labelOf(syntax, member).replace(/^#/, ""))}$compute`)}() `;
  const maker = lowering.cellMaker(plan.tags.get(member)!);
  const lowered = (body: Code): Code => {
    const isLong = value.length + variable.length + head.length + (maker ? 80 : 45) > WIDTH;
    const compute = (isLong ? onNewLine : (code: Code) => code)(
      js`${async ? "async " : ""}${head}${body}`,
    );
    const rest: Code[] = maker
      ? [
          js`${value} ??= ${variable}.cell(this, ${record}, ${bit}, ${maker}, ${compute});`,
          `return ${value}.get();`,
        ]
      : [
          `if (${record}.bitmap$0 & ${bit}) return ${value};`,
          js`return ${value} = ${variable}.compute(this, ${record}, ${bit}, ${compute});`,
        ];
    return block([`const ${record} = ${found};`, ...rest]);
  };
  if (!syntax.is(member, "PropertyDeclaration")) return rewrites.wrap(member.body!, lowered);
  const body = lowered(lowering.returning(member.initializer!));
  rewrites.replace(member, js`${onClass ? "static " : ""}get ${member.name}() ${body}`);
}

/** The state of the lazy member that `o.#x` names. */
export function privateState(
  lowering: Lowering,
  { expression, name }: ts.PropertyAccessExpression,
): Code {
  const { syntax, states, bits } = lowering;
  const declares = (member: Node): boolean => labelOf(syntax, member) === name.text;
  const owner = findAncestor(
    name,
    (node) => syntax.is(node, ...CLASSES) && node.members.some(declares),
  );
  const member = (owner as ClassNode).members.find((one) => declares(one) && states.has(one))!;
  return js`${states.get(member)!}.state(${expression}, ${bits.get(member)!})`;
}

/** An ordinary field would overwrite what a base class has put on the instance. A getter must remove it. */
export function lowerExposedFields(lowering: Lowering): void {
  const keys = new Map<ClassNode, string[]>();
  for (const field of lowering.plan.sites.exposedFields) {
    const owner = lowering.syntax.is(field, "Parameter") ? field.parent.parent : field.parent;
    append(keys, owner as ClassNode, lowering.keyOf(nameNodeOf(field)!));
  }
  for (const [owner, names] of keys) {
    lowering.classes.addInitializer(owner, lowering.call("reclaim", "this", ...names));
  }
}

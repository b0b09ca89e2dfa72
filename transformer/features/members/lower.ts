/**
 * Lowers a tagged field to a getter that computes it. The runtime replaces a lazy one by a getter
 * that tests the field's bit, and computes only if it is clear. A lazy method is replaced likewise.
 *
 *     @lazy rank = look(this);   =>   #$bits = 0; #rank$value;
 *                                     static { lazyField(this.prototype, "rank", bitmap(…), fastPath); }
 *                                     get rank() { return look(this); }
 *
 * Below ES2022 the state is in a side table: TypeScript's emulation of private names shares one
 * table among all evaluations of a class in a loop, and needs tslib under `importHelpers`.
 */
import { append } from "../../collections.js";
import {
  type ClassNode,
  hasModifier,
  isDecorated,
  isStatic,
  labelOf,
  modifiersOf,
  nameNodeOf,
} from "../../compiler/tree.js";
import { type Code, js } from "../../emit/code.js";
import { identifierFrom } from "../../emit/names.js";
import type { Lowering } from "../lowering.js";
import { memberLabel, shareWithProxies } from "./lower-common.js";
import type { Member } from "./sites.js";

/** A word stays a small integer, and positive, where those have 31 bits. */
const BITS_PER_WORD = 30;

/** The private state of one member, as code that the class's body may hold. */
interface Slot {
  /** A private name that every receiver with the slot has. */
  readonly brand: string;
  /** Whether `this` has the value, and that value. */
  readonly isReady: string;
  readonly value: string;
  readonly storage: Code;
}

export function lowerClassMembers(
  lowering: Lowering,
  owner: ClassNode,
  members: readonly Member[],
): void {
  const { syntax, plan, settings, proxySafe, rewrites, classes } = lowering;
  const hasBitmap =
    settings.target === "es2022" &&
    classes.acceptsFields(owner) &&
    !classes.isSetUpFromOutside(owner);
  const allocate = {
    instance: slotAllocator(lowering, owner, ""),
    static: slotAllocator(lowering, owner, "static "),
  };
  let needsAnchor = false;

  for (const member of members) {
    const tag = plan.tags.get(member)!;
    const onClass = isStatic(syntax, member);
    const prefix = onClass ? "static " : "";
    const isPrivate = syntax.is(member.name, "PrivateIdentifier");
    if (tag.kind === "lazy" && !settings.experimentalDecorators && isDecorated(syntax, member)) {
      lowerDecorated(lowering, owner, member);
      needsAnchor ||= proxySafe && !onClass;
      continue;
    }
    const wantsSlot = tag.kind === "lazy" && (isPrivate || (hasBitmap && !onClass));
    const slot = wantsSlot ? allocate[onClass ? "static" : "instance"](member) : undefined;
    if (isPrivate && tag.kind === "lazy") {
      lowerPrivate(lowering, member, prefix, slot!);
      continue;
    }
    if (syntax.is(member, "PropertyDeclaration")) {
      rewrites.replace(
        member,
        js`${prefix}get ${member.name}() ${lowering.returning(member.initializer!)}`,
      );
    }
    if (isPrivate || (tag.kind === "byName" && !onClass)) continue;

    const key = lowering.keyOf(member.name);
    const isMethod = syntax.is(member, "MethodDeclaration");
    if (tag.kind === "byName") {
      classes.addStep(owner, (self) => lowering.call("byNameStatic", self, key));
    } else if (onClass) {
      classes.addStep(owner, (self) =>
        lowering.call(
          isMethod ? "ownMethod" : "lazyStatic",
          self,
          key,
          memberLabel(lowering, member),
          lowering.cellMaker(tag),
        ),
      );
    } else {
      const storage = shareWithProxies(lowering, slot?.storage ?? sideTable(lowering, member));
      classes.addStep(owner, (self) =>
        lowering.call(
          isMethod ? "lazyMethod" : "lazyField",
          `${self}.prototype`,
          key,
          storage,
          slot && fastPath(slot, isMethod),
        ),
      );
      needsAnchor = proxySafe;
    }
  }

  if (needsAnchor) classes.addInitializer(owner, lowering.call("anchor", "this"));
}

/** Standard decorators run before a class's steps, so the innermost one has to make the member lazy. */
function lowerDecorated(lowering: Lowering, owner: ClassNode, member: Member): void {
  const { syntax, rewrites, scopes, classes } = lowering;
  const last = modifiersOf(syntax, member).findLast((one) => syntax.is(one, "Decorator"))!;
  const kept = scopes.temporary(owner, "$lazy");
  const storage = shareWithProxies(lowering, sideTable(lowering, member));
  rewrites.insert("after", last, js`@(${kept} = ${lowering.call("lazyDecorator", storage)})`);
  const home = isStatic(syntax, member) ? "" : ".prototype";
  classes.addStep(owner, (self) => `${kept}.finish(${self}${home})`);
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

/** The private getter that gives the runtime's side of a lazy `#private` member. */
export function privateFieldName({ names }: Lowering, name: string): string {
  return `#${names.stable(`${name.slice(1)}$field`)}`;
}

function slotAllocator(
  lowering: Lowering,
  owner: ClassNode,
  prefix: string,
): (member: Member) => Slot {
  const { syntax, plan, names, classes } = lowering;
  let count = 0;
  return (member) => {
    const label = memberLabel(lowering, member);
    const maker = lowering.cellMaker(plan.tags.get(member)!);
    const slot = `#${names.fresh(`${identifierFrom(labelOf(syntax, member))}$${maker ? "cell" : "value"}`)}`;
    if (maker) {
      classes.addMember(owner, `${prefix}${slot};`);
      const load = `(o) => ${slot} in o ? o.${slot} : null`;
      const storage = lowering.call(
        "cellSlot",
        label,
        maker,
        load,
        `(o, cell) => { o.${slot} = cell; }`,
      );
      return { brand: slot, isReady: `this.${slot}?.ready`, value: `this.${slot}.value`, storage };
    }
    const index = Math.floor(count / BITS_PER_WORD);
    const word = `#${names.stable(`${prefix ? "$staticBits" : "$bits"}${index || ""}`)}`;
    const bit = 1 << (count++ % BITS_PER_WORD);
    if (bit === 1) classes.addMember(owner, `${prefix}${word} = 0;`);
    classes.addMember(owner, `${prefix}${slot};`);
    const storage = lowering.call(
      "bitmap",
      label,
      String(bit),
      `(o) => ${word} in o ? o.${word} : -1`,
      `(o) => o.${slot}`,
      `(o, bits, value) => { o.${word} = bits; o.${slot} = value; }`,
    );
    return { brand: word, isReady: `this.${word} & ${bit}`, value: `this.${slot}`, storage };
  };
}

function sideTable(lowering: Lowering, member: Member): Code {
  const maker = lowering.cellMaker(lowering.plan.tags.get(member)!);
  return lowering.call("sideTable", memberLabel(lowering, member), maker);
}

function fastPath({ brand, isReady, value }: Slot, isMethod: boolean): string {
  // A method can be called without a receiver.
  return `(force) => function () { return ${isMethod ? "this != null && " : ""}${brand} in this && ${isReady} ? ${value} : force(this); }`;
}

/** A private getter cannot be replaced, so all three parts are written out. */
function lowerPrivate(lowering: Lowering, member: Member, prefix: string, slot: Slot): void {
  const { syntax, names, rewrites } = lowering;
  const name = labelOf(syntax, member);
  const compute = `#${names.stable(`${name.slice(1)}$compute`)}`;
  const field = privateFieldName(lowering, name);
  const body = syntax.is(member, "PropertyDeclaration")
    ? lowering.returning(member.initializer!)
    : js`{ ${member.body!} }`;
  const keyword = syntax.is(member, "MethodDeclaration") ? "" : "get ";
  const async = hasModifier(syntax, member, "AsyncKeyword") ? "async " : "";
  const makeField = lowering.call("privateField", `this.${compute}`, js`() => ${slot.storage}`);
  rewrites.replace(member, [
    js`${prefix}${keyword}${name}() { return ${slot.isReady} ? ${slot.value} : this.${field}.force(this); }\n`,
    js`${prefix}get ${field}() { return ${makeField}; }\n`,
    js`${prefix}${async}${compute}() ${body}`,
  ]);
}

/**
 * Lowers the tagged members of an object literal to functions or stand-ins, which the runtime then makes real.
 *
 *     { @lazy a: f(), b }        =>   lazyAt({ a: () => f(), b }, "a", "a")
 *     { b, @lazy a: f() }        =>   lazyLast({ b }, { a: () => f() }, "a", "a")
 *     { @lazy get a() {…}, b }   =>   lazyGetterAt({ a: function () {…}, b }, "a", "a")
 *     { @lazy a() {…} }          =>   properties({ a: literalMethod({ a() {…} }, …) }, "a")
 *     { m(@byName x) {…} }       =>   { m: mark({ m(…) {…} }.m, "d", 2) }
 *     { …, @lazy [k]: f() }      =>   object({ …, [k]: lazyValue(…) }), which searches for them
 *
 * A getter written in place would be run by the `Object.assign` that old targets use for a spread.
 * A member that uses `super` moves to a literal of its own, whose prototype follows the real one's.
 */
import type ts from "typescript";
import type { TaggedFunction } from "../analyze/plan.js";
import { append } from "../collections.js";
import { nameNodeOf, staticName, thisContainer, walk } from "../compiler/tree.js";
import type { Node } from "../compiler/types.js";
import { type Code, js, quote } from "./code.js";
import type { Lowering } from "./lowering.js";
import { markArguments, marked } from "./marked.js";
import { memberLabel, shareWithProxies } from "./members.js";

type Method = ts.GetAccessorDeclaration | ts.MethodDeclaration;

export function lowerLiteralProperty(
  lowering: Lowering,
  member: ts.PropertyAssignment | Method,
): void {
  const { syntax, plan, rewrites } = lowering;
  const tag = plan.tags.get(member)!;
  const label = memberLabel(lowering, member);
  const maker = lowering.cellMaker(tag);
  if (syntax.is(member, "MethodDeclaration")) {
    const shared =
      lowering.options.proxySafe &&
      shareWithProxies(lowering, lowering.call("sideTable", label, maker));
    const rest: (Code | false)[] = [
      String(usesSuper(lowering, member)),
      label,
      maker ?? (shared && "void 0"),
      shared,
    ];
    lowering.standIns.push(member);
    return moveMember(lowering, member, (home) => lowering.call("literalMethod", home, ...rest));
  }
  if (!syntax.is(member, "GetAccessor")) {
    const hold =
      tag.kind === "lazy"
        ? holderOf(lowering, member, "lazy", "lazyValue", label, maker)
        : holderOf(lowering, member, "byName", "byNameValue");
    const { initializer } = member;
    return rewrites.use(initializer, (value) => hold(lowering.thunk(initializer, value)));
  }
  if (isHeld(lowering, member)) {
    const hold = holderOf(lowering, member, "lazyGetter", "lazyAccessor", label, maker);
    const value = hold(js`function () { ${member.body!} }`);
    return rewrites.replace(member, js`${keyFor(lowering, member)}: ${value}`);
  }
  lowering.standIns.push(member);
  const storage = shareWithProxies(lowering, lowering.call("sideTable", label, maker));
  moveMember(lowering, member, (home) => lowering.call("lazyGetter", home, storage));
}

/** Whether a member is tagged, and is lowered to a property that holds just its function. */
function isHeld(lowering: Lowering, member: Node): boolean {
  const { syntax, plan, options } = lowering;
  if (!plan.tags.has(member)) return false;
  return syntax.is(member, "GetAccessor")
    ? !options.proxySafe &&
        !usesSuper(lowering, member) &&
        !syntax.is(member.name, "ComputedPropertyName")
    : syntax.is(member, "PropertyAssignment");
}

/** Each member without a stand-in puts one more call around its literal, and tools recurse on those. */
const MOST_WITHOUT_STAND_INS = 16;

/**
 * Whether a member and all after it can be added to the finished literal, which is faster than turning
 * a value into a getter. An earlier setter of the same key would stay.
 */
function isInTail(lowering: Lowering, literal: ts.ObjectLiteralExpression, member: Node): boolean {
  const members: readonly Node[] = literal.properties;
  const tail = members.slice(-MOST_WITHOUT_STAND_INS).filter(({ pos }) => pos >= member.pos);
  return (
    tail[0] === member &&
    tail.every((later) => isHeld(lowering, later) && isFinal(lowering, literal, later)) &&
    !members.some((other) => lowering.syntax.is(other, "SetAccessor"))
  );
}

/** Arranges for a member to be made real, and returns what makes its first value from its function. */
function holderOf(
  lowering: Lowering,
  member: Node,
  kind: "lazy" | "byName" | "lazyGetter",
  standIn: string,
  label?: string,
  maker?: Code,
): (held: Code) => Code {
  const literal = member.parent as ts.ObjectLiteralExpression;
  const isTaken = isInTail(lowering, literal, member);
  const isLong = literal.properties.length > MOST_WITHOUT_STAND_INS;
  if (!isTaken && (isLong || !isFinal(lowering, literal, member))) {
    lowering.standIns.push(member);
    return (held) => lowering.call(standIn, label, held, maker);
  }
  const key = quote(nameOf(lowering, member)!);
  if (isTaken) lowering.rewrites.displace(member);
  lowering.rewrites.wrap(literal, (value) =>
    isTaken
      ? lowering.call(`${kind}Last`, value, js`{ ${member} }`, key, label, maker)
      : lowering.call(`${kind}At`, value, key, label, maker),
  );
  return (held) => held;
}

function nameOf({ syntax }: Lowering, member: Node): string | undefined {
  return staticName(syntax, nameNodeOf(member));
}

/** Whether nothing can override a member, so that it is found under its own key. */
function isFinal(lowering: Lowering, literal: ts.ObjectLiteralExpression, member: Node): boolean {
  const own = nameOf(lowering, member);
  return literal.properties.every((other) => {
    const name = nameOf(lowering, other);
    return name === undefined ? other.pos < member.pos : name !== own || other === member;
  });
}

/** The keys that may hold stand-ins, if they are known, and reading them can run no accessor. */
function keysOf(
  lowering: Lowering,
  literal: ts.ObjectLiteralExpression,
  members: readonly Node[],
): string[] | undefined {
  const { syntax, plan } = lowering;
  const keys = new Set(members.map((member) => nameOf(lowering, member)));
  const mayRun = (member: Node): boolean => {
    const name = nameOf(lowering, member);
    return name === undefined || keys.has(name);
  };
  const accessors = literal.properties.filter(
    (member) => syntax.is(member, "GetAccessor", "SetAccessor") && !plan.tags.has(member),
  );
  return keys.has(undefined) || accessors.some(mayRun) ? undefined : ([...keys] as string[]);
}

export function lowerLiteralMethod(
  lowering: Lowering,
  member: ts.MethodDeclaration,
  planned: TaggedFunction,
): void {
  if (usesSuper(lowering, member)) {
    lowering.standIns.push(member);
    const marks = markArguments(planned);
    return moveMember(lowering, member, (home) => lowering.call("method", home, ...marks));
  }
  const { name } = member;
  const access = lowering.syntax.is(name, "Identifier")
    ? `.${name.text}`
    : `[${lowering.keyOf(name)}]`;
  moveMember(lowering, member, (home) => marked(lowering, planned, js`${home}${access}`));
}

function usesSuper({ syntax }: Lowering, member: Method): boolean {
  let found = false;
  walk(syntax, member, (node) => {
    found ||= syntax.is(node, "SuperKeyword") && thisContainer(syntax, node) === member;
    return !found;
  });
  return found;
}

/** The member's name, as the key of an ordinary property. */
function keyFor(lowering: Lowering, { name }: Method): Code {
  const { syntax, rewrites } = lowering;
  const written = staticName(syntax, name);
  if (written === undefined && syntax.is(name, "ComputedPropertyName")) {
    rewrites.displace(name.expression, lowering.keyOf(name));
    return js`[${name.expression}]`;
  }
  // Unless it is computed, this key would set the prototype.
  return written === "__proto__" ? `[${quote(written)}]` : syntax.textOf(name);
}

/** Moves a getter or method into a literal of its own, from which `value` makes a property's value. */
function moveMember(lowering: Lowering, member: Method, value: (home: Code) => Code): void {
  const key = keyFor(lowering, member);
  lowering.rewrites.wrap(member, (self) => js`${key}: ${value(js`{ ${self} }`)}`);
}

export function lowerLiterals(lowering: Lowering): void {
  const { syntax, rewrites, options } = lowering;
  const literals = new Map<ts.ObjectLiteralExpression, Node[]>();
  for (const member of lowering.standIns) {
    append(literals, member.parent as ts.ObjectLiteralExpression, member);
  }
  for (const [literal, members] of literals) {
    const isAnchored =
      options.proxySafe &&
      members.some(
        (member) =>
          syntax.is(member, "GetAccessor", "MethodDeclaration") && lowering.plan.tags.has(member),
      );
    const keys = !isAnchored && keysOf(lowering, literal, members);
    rewrites.wrap(literal, (value) =>
      keys
        ? lowering.call("properties", value, ...keys.map(quote))
        : lowering.call("object", value, isAnchored && lowering.runtime("anchor")),
    );
  }
}

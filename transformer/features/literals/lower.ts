/**
 * Lowers the tagged members of an object literal to functions or stand-ins, which the runtime then makes real.
 *
 *     { @lazy a: f(), b }        =>   lazyAt({ a: () => f(), b }, "a", "a")
 *     the same, in a function    =>   lazyIn({ get a() { return $cell.get(); }, b }, "a", $cell = lazyConst("a", () => f()))
 *     { b, @lazy a: f() }        =>   lazyLast({ b }, { a: () => f() }, "a", "a")
 *     { @lazy get a() {…}, b }   =>   lazyGetterAt({ a: function () {…}, b }, "a", "a")
 *     { @lazy a() {…} }          =>   properties({ a: literalMethod({ a() {…} }, …) }, "a")
 *     { m(@byName x) {…} }       =>   { m: mark({ m(…) {…} }.m, "d", 2) }
 *     { …, @lazy [k]: f() }      =>   object({ …, [k]: lazyValue(…) }), which searches for them
 *
 * `placement.ts` chooses among these.
 * A member that uses `super` moves to a literal of its own, whose prototype follows the real one's.
 */
import type ts from "typescript";
import { append } from "../../collections.js";
import { staticName } from "../../compiler/tree.js";
import type { Node } from "../../compiler/types.js";
import { type Code, js, quote } from "../../emit/code.js";
import type { Lowering } from "../lowering.js";
import { memberLabel, shareWithProxies } from "../members/lower-common.js";
import { markArguments, marked } from "../parameters/mark-call.js";
import type { TaggedFunction } from "../parameters/sites.js";
import { isHeld, nameOf, placeOf, usesSuper } from "./placement.js";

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
      lowering.proxySafe && shareWithProxies(lowering, lowering.call("sideTable", label, maker));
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

/** Arranges for a member to be made real, and returns what makes its first value from its function. */
function holderOf(
  lowering: Lowering,
  member: Node,
  kind: "lazy" | "byName" | "lazyGetter",
  standIn: string,
  label?: string,
  maker?: Code,
): (held: Code) => Code {
  const { rewrites } = lowering;
  const place = placeOf(lowering, member);
  if (place === "standIn") {
    lowering.standIns.push(member);
    return (held) => lowering.call(standIn, label, held, maker);
  }
  if (place === "getter") {
    return writeGetter(lowering, member as ts.PropertyAssignment, label, maker);
  }
  const key = quote(nameOf(lowering, member)!);
  if (place === "last") rewrites.displace(member);
  rewrites.wrap(member.parent, (value) =>
    place === "last"
      ? lowering.call(`${kind}Last`, value, js`{ ${member} }`, key, label, maker)
      : lowering.call(`${kind}At`, value, key, label, maker),
  );
  return (held) => held;
}

/** Puts a getter in a property's place. Its value moves out of the literal, into a variable. */
function writeGetter(
  lowering: Lowering,
  member: ts.PropertyAssignment,
  label: string | undefined,
  maker: Code | undefined,
): (thunk: Code) => Code {
  const { syntax, plan, rewrites, scopes } = lowering;
  const { parent: literal, name, initializer } = member;
  const key = quote(nameOf(lowering, member)!);
  const isLazy = plan.tags.get(member)!.kind === "lazy";
  const state = scopes.temporary(literal, isLazy ? "$cell" : "$thunk");
  const written = syntax.is(name, "Identifier") ? name.text : key;
  rewrites.displace(member, `get ${written}() { return ${state}${isLazy ? ".get" : ""}(); }`);
  rewrites.wrap(literal, (value) =>
    isLazy
      ? lowering.call("lazyIn", value, key, js`${state} = ${initializer}`)
      : js`(${state} = ${initializer}, ${value})`,
  );
  return (thunk) =>
    isLazy ? js`${maker ?? lowering.runtime("lazyConst")}(${label!}, ${thunk})` : thunk;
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
  const { syntax, rewrites, proxySafe } = lowering;
  const literals = new Map<ts.ObjectLiteralExpression, Node[]>();
  for (const member of lowering.standIns) {
    append(literals, member.parent as ts.ObjectLiteralExpression, member);
  }
  for (const [literal, members] of literals) {
    const isAnchored =
      proxySafe &&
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

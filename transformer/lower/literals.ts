/**
 * Lowers the tagged members of an object literal to stand-ins, which the runtime then makes real.
 *
 *     { @lazy a: f() }           =>   properties({ a: lazyValue("a", () => f()) }, "a")
 *     { @lazy get a() {…} }      =>   properties({ a: lazyAccessor("a", function () {…}) }, "a")
 *     { m(@byName x) {…} }       =>   { m: mark({ m(…) {…} }.m, "d", 2) }
 *     { …, @lazy [k]: f() }      =>   object({ …, [k]: lazyValue(…) }), which searches for them
 *
 * A getter written in place would be run by the `Object.assign` that old targets use for a spread.
 * A member that uses `super` moves to a literal of its own, whose prototype follows the real one's.
 */
import type ts from "typescript";
import { append } from "../collections.js";
import { nameNodeOf, staticName, thisContainer, walk } from "../compiler/tree.js";
import type { Node } from "../compiler/types.js";
import { type Code, js, quote } from "./code.js";
import type { Lowering } from "./lowering.js";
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
  lowering.standIns.push(member);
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
    return moveMember(lowering, member, (home) => lowering.call("literalMethod", home, ...rest));
  }
  if (!syntax.is(member, "GetAccessor")) {
    const { initializer } = member;
    return rewrites.use(initializer, (value) => {
      const thunk = lowering.thunk(initializer, value);
      return tag.kind === "lazy"
        ? lowering.call("lazyValue", label, thunk, maker)
        : lowering.call("byNameValue", thunk);
    });
  }
  if (
    !lowering.options.proxySafe &&
    !usesSuper(lowering, member) &&
    !syntax.is(member.name, "ComputedPropertyName")
  ) {
    const standIn = lowering.call(
      "lazyAccessor",
      label,
      js`function () { ${member.body!} }`,
      maker,
    );
    return rewrites.replace(member, js`${keyFor(lowering, member)}: ${standIn}`);
  }
  const storage = shareWithProxies(lowering, lowering.call("sideTable", label, maker));
  moveMember(lowering, member, (home) => lowering.call("lazyGetter", home, storage));
}

export function lowerLiteralMethod(
  lowering: Lowering,
  member: ts.MethodDeclaration,
  marks: readonly (string | false)[],
  mark: (method: Code) => Code,
): void {
  if (usesSuper(lowering, member)) {
    lowering.standIns.push(member);
    return moveMember(lowering, member, (home) => lowering.call("method", home, ...marks));
  }
  const { name } = member;
  const access = lowering.syntax.is(name, "Identifier")
    ? `.${name.text}`
    : `[${lowering.keyOf(name)}]`;
  moveMember(lowering, member, (home) => mark(js`${home}${access}`));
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
    const names = literal.properties.map((property) => staticName(syntax, nameNodeOf(property)));
    // Nothing can override a stand-in, so each is found under its own key.
    const isPlain =
      !isAnchored && !names.includes(undefined) && new Set(names).size === names.length;
    const keys = members.map((member) => quote(staticName(syntax, nameNodeOf(member))!));
    rewrites.wrap(literal, (value) =>
      isPlain
        ? lowering.call("properties", value, ...keys)
        : lowering.call("object", value, isAnchored && lowering.runtime("anchor")),
    );
  }
}

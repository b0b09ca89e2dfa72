/**
 * Lowers the tagged members of an object literal to stand-ins, which the runtime then makes real.
 *
 *     { @lazy a: f() }           =>   object({ a: lazyValue("a", () => f()) })
 *     { @lazy get a() {…} }      =>   object({ a: lazyGetter({ get a() {…} }, sideTable("a")) })
 *     { m(@byName x) {…} }       =>   object({ m: method({ m(…) {…} }, "d") })
 *
 * A getter written in place would be run by the `Object.assign` that old targets use for a spread.
 */
import type ts from "typescript";
import { staticName } from "../compiler/tree.js";
import type { Node } from "../compiler/types.js";
import { type Code, js, quote } from "./code.js";
import { memberLabel, shareWithProxies } from "./members.js";
import type { Lowering } from "./lowering.js";

export function lowerLiteralProperty(
  lowering: Lowering,
  member: ts.PropertyAssignment | ts.GetAccessorDeclaration,
): void {
  const { syntax, plan, rewrites } = lowering;
  const tag = plan.tags.get(member)!;
  const label = memberLabel(lowering, member);
  if (syntax.is(member, "GetAccessor")) {
    const storage = shareWithProxies(
      lowering,
      lowering.call("sideTable", label, lowering.cellMaker(tag)),
    );
    return lowerLiteralMember(lowering, member, (home) =>
      lowering.call("lazyGetter", home, storage),
    );
  }
  const { initializer } = member;
  rewrites.use(initializer, (value) => {
    const thunk = lowering.thunk(initializer, value);
    return tag.kind === "lazy"
      ? lowering.call("lazyValue", label, thunk, lowering.cellMaker(tag))
      : lowering.call("byNameValue", thunk);
  });
}

/** Moves a getter or method into a literal of its own, from which `standIn` makes the stand-in. */
export function lowerLiteralMember(
  lowering: Lowering,
  member: ts.GetAccessorDeclaration | ts.MethodDeclaration,
  standIn: (home: Code) => Code,
): void {
  const { syntax, rewrites } = lowering;
  const { name } = member;
  const written = staticName(syntax, name);
  // Unless it is computed, this key would set the prototype.
  let key: Code = written === "__proto__" ? `[${quote(written)}]` : syntax.textOf(name);
  if (written === undefined && syntax.is(name, "ComputedPropertyName")) {
    rewrites.displace(name.expression, lowering.keyOf(name));
    key = js`[${name.expression}]`;
  }
  rewrites.wrap(member, (self) => js`${key}: ${standIn(js`{ ${self} }`)}`);
}

export function lowerLiterals(lowering: Lowering): void {
  const { syntax, plan, rewrites, options } = lowering;
  const members: Node[] = [
    ...plan.members,
    ...plan.functions
      .map(({ node }) => node)
      .filter((node) => syntax.is(node, "MethodDeclaration")),
  ];
  const anchored = new Set(
    plan.members
      .filter((member) => options.proxySafe && syntax.is(member, "GetAccessor"))
      .map(({ parent }) => parent),
  );
  for (const literal of new Set(members.map(({ parent }) => parent))) {
    if (!syntax.is(literal, "ObjectLiteralExpression")) continue;
    rewrites.wrap(literal, (value) =>
      lowering.call("object", value, anchored.has(literal) && lowering.runtime("anchor")),
    );
  }
}

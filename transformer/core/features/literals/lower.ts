/**
 * Lowers the tagged members of an object literal to stand-ins, which `object` then makes real.
 *
 *     { @lazy a: f() }        =>   object({ a: lazyProperty("a", () => f()) })
 *     { @lazy get a() {…} }   =>   object({ a: lazyMember("a", { get a() {…} }) })
 *     { m(@byName x) {…} }    =>   { m: mark({ m(…) {…} }.m, "d") }
 *
 * A getter or method moves to a literal of its own, where it keeps its name and may use `super`.
 */
import type ts from "typescript";
import { type Code, join, js, quote } from "../../emit/code.js";
import { staticName } from "../../typescript/tree.js";
import type { Lowering } from "../lowering.js";
import { memberLabel, usesSuper } from "../members/lower-common.js";
import { markArguments, marked } from "../parameters/mark-call.js";
import type { TaggedFunction } from "../parameters/sites.js";
import type { LiteralMember } from "./sites.js";

type Method = ts.GetAccessorDeclaration | ts.MethodDeclaration;

export function lowerLiteralMember(lowering: Lowering, member: LiteralMember): void {
  const { syntax, plan, proxySafe, rewrites } = lowering;
  const tag = plan.tags.get(member)!;
  const label = memberLabel(lowering, member);
  const maker = lowering.cellMaker(tag);
  lowering.standIns.push(member);
  if (syntax.is(member, "PropertyAssignment")) {
    const { initializer } = member;
    return rewrites.use(initializer, (value) => {
      const thunk = lowering.thunk(initializer, value, label.length + (maker ? 70 : 30));
      return tag.kind === "lazy"
        ? lowering.call("lazyProperty", label, thunk, maker)
        : lowering.call("byNameProperty", thunk);
    });
  }
  const options: (Code | false | undefined)[] = [
    maker && js`make: ${maker}`,
    proxySafe && `targetOf: ${lowering.runtime("targetOf")}`,
    usesSuper(lowering, member) && "usesSuper: true",
  ];
  moveMember(lowering, member, (home) =>
    lowering.call("lazyMember", label, home, options.some(Boolean) && js`{ ${join(options)} }`),
  );
}

export function lowerLiteralMethod(
  lowering: Lowering,
  member: ts.MethodDeclaration,
  planned: TaggedFunction,
): void {
  if (usesSuper(lowering, member)) {
    lowering.standIns.push(member);
    const marks = markArguments(planned);
    return moveMember(lowering, member, (home) => lowering.call("superMethod", home, ...marks));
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
  lowering.rewrites.wrap(member, (self) => js`${key}: ${value(js`{\n  ${self}\n}`)}`);
}

export function lowerLiterals(lowering: Lowering): void {
  const { syntax, plan, rewrites, proxySafe, standIns } = lowering;
  const withReceivers = new Set(
    plan.sites.literalMembers
      .filter((one) => !syntax.is(one, "PropertyAssignment"))
      .map(({ parent }) => parent),
  );
  for (const literal of new Set(standIns.map(({ parent }) => parent))) {
    const anchor =
      proxySafe &&
      withReceivers.has(literal as ts.ObjectLiteralExpression) &&
      lowering.runtime("anchor");
    rewrites.wrap(literal, (value) => lowering.call("object", value, anchor));
  }
}

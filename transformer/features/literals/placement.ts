/** Chooses the fastest way to make a literal's tagged member that keeps the literal's meaning. */
import type ts from "typescript";
import {
  enclosingFunction,
  nameNodeOf,
  staticName,
  thisContainer,
  walk,
} from "../../compiler/tree.js";
import type { Node } from "../../compiler/types.js";
import type { Lowering } from "../lowering.js";

/**
 * - `last`: it is added to the finished literal.
 * - `getter`: a getter is written in its place.
 * - `value`: its function stands in its place, and is then turned into a getter, which takes 50 ns.
 * - `standIn`: the same with a value that can be searched for, in case it is overridden.
 */
export type Place = "last" | "getter" | "value" | "standIn";

/** Each member without a stand-in puts one more call around its literal, and tools recurse on those. */
const MOST_WITHOUT_STAND_INS = 16;

/** For a member that `isHeld`. */
export function placeOf(lowering: Lowering, member: Node): Place {
  const literal = member.parent as ts.ObjectLiteralExpression;
  // An earlier setter of the same key would stay beside a getter, but not beside a value.
  const hasSetter = (): boolean =>
    literal.properties.some((other) => lowering.syntax.is(other, "SetAccessor"));
  if (isInTail(lowering, literal, member) && !hasSetter()) return "last";
  const isLong = literal.properties.length > MOST_WITHOUT_STAND_INS;
  if (isLong || !isFinal(lowering, literal, member)) return "standIn";
  return !hasSetter() && suitsGetter(lowering, literal, member) ? "getter" : "value";
}

/** Whether a member is tagged, and is lowered to a property that holds just its function. */
export function isHeld(lowering: Lowering, member: Node): boolean {
  const { syntax, plan, proxySafe } = lowering;
  if (!plan.tags.has(member)) return false;
  return syntax.is(member, "GetAccessor")
    ? !proxySafe && !usesSuper(lowering, member) && !syntax.is(member.name, "ComputedPropertyName")
    : syntax.is(member, "PropertyAssignment");
}

function isInTail(lowering: Lowering, literal: ts.ObjectLiteralExpression, member: Node): boolean {
  const members: readonly Node[] = literal.properties;
  const tail = members.slice(-MOST_WITHOUT_STAND_INS).filter(({ pos }) => pos >= member.pos);
  return (
    tail[0] === member &&
    tail.every((later) => isHeld(lowering, later) && isFinal(lowering, literal, later))
  );
}

function suitsGetter(
  { syntax, plan, scopes }: Lowering,
  literal: ts.ObjectLiteralExpression,
  member: Node,
): boolean {
  return (
    syntax.is(member, "PropertyAssignment") &&
    // The `Object.assign` that old targets use for a spread would run the getter.
    !literal.properties.some((other) => syntax.is(other, "SpreadAssignment")) &&
    // React Compiler skips a component that has one.
    !plan.sites.literalMembers.some(({ node, inComponent }) => node === member && inComponent) &&
    // Tools that split a module cannot share a variable between the parts.
    !!enclosingFunction(syntax, literal) &&
    !scopes.isInLoopHead(literal)
  );
}

export function nameOf({ syntax }: Lowering, member: Node): string | undefined {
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

export function usesSuper({ syntax }: Lowering, member: Node): boolean {
  let found = false;
  walk(syntax, member, (node) => {
    found ||= syntax.is(node, "SuperKeyword") && thisContainer(syntax, node) === member;
    return !found;
  });
  return found;
}

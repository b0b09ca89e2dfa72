/** What the warnings about narrowed types share. */
import type ts from "typescript";
import type { Syntax } from "../compiler/syntax.js";
import { isOptional } from "../compiler/tree.js";
import type { Checker, Node, Type } from "../compiler/types.js";

/** Whether a use's type rules out something that the declared type allows. */
export function isNarrowed(checker: Checker, used: Type, declared: Type): boolean {
  if (used === declared) return false;
  // `true` and `false` count as one: a stale narrowing between them cannot crash.
  const name = (type: Type): unknown =>
    checker.isBoolean(type) || (checker.literalOf(type) ?? type);
  const left = new Set(checker.alternativesOf(used).map(name));
  return checker.alternativesOf(declared).some((type) => !left.has(name(type)));
}

/** False for a plain string, number or boolean, about which no test says anything worth relying on. */
export function mayBeNarrowed(syntax: Syntax, declaration: Node): boolean {
  const { type, initializer } = declaration as ts.ParameterDeclaration;
  const isPlain = type
    ? syntax.is(type, "StringKeyword", "NumberKeyword", "BooleanKeyword")
    : syntax.is(initializer, "StringLiteral", "NumericLiteral", "TrueKeyword", "FalseKeyword");
  return !isPlain || isOptional(syntax, declaration);
}

/** What the warnings about narrowed types share. */
import type ts from "typescript";
import type { Syntax } from "../typescript/syntax.js";
import { isOptional, operatorOf } from "../typescript/tree.js";
import type { Checker, Node, Type } from "../typescript/types.js";

/** Whether a use's type rules out something that the declared type allows. */
export function isNarrowed(checker: Checker, used: Type, declared: Type): boolean {
  if (used === declared) return false;
  // `true` and `false` count as one: a stale narrowing between them cannot crash.
  const name = (type: Type): unknown =>
    checker.isBoolean(type) || (checker.literalOf(type) ?? type);
  const left = new Set(checker.alternativesOf(used).map(name));
  return checker.alternativesOf(declared).some((type) => !left.has(name(type)));
}

/** False where the declared type would do as well: the value is only tested, printed, asserted, or given to what takes it all. */
export function reliesOnNarrowing(
  { syntax, checker }: { syntax: Syntax; checker: Checker },
  read: Node,
  declared: Type,
): boolean {
  const { is } = syntax;
  let node = read;
  while (is(node.parent, "ParenthesizedExpression")) node = node.parent;
  const { parent } = node;
  const isTest =
    is(parent, "IfStatement", "WhileStatement", "TypeOfExpression") ||
    (is(parent, "ConditionalExpression") && parent.condition === node) ||
    (is(parent, "PrefixUnaryExpression") &&
      syntax.tokenKind(parent.operator) === "ExclamationToken") ||
    /^(?:Equals|Exclamation)Equals(?:Equals)?Token$/.test(operatorOf(syntax, parent) ?? "");
  if (
    isTest ||
    is(parent, "ExpressionStatement", "TemplateSpan", "AsExpression", "NonNullExpression")
  ) {
    return false;
  }
  const [expected] = checker.contextualTypesAt([node]);
  // The context of a generic parameter is inferred from the narrowed value itself, so it does not pass.
  return !expected || !(checker.isTop(expected) || !isNarrowed(checker, expected, declared));
}

/** False for a plain string, number or boolean, about which no test says anything worth relying on. */
export function mayBeNarrowed(syntax: Syntax, declaration: Node): boolean {
  const { type, initializer } = declaration as ts.ParameterDeclaration;
  const isPlain = type
    ? syntax.is(type, "StringKeyword", "NumberKeyword", "BooleanKeyword")
    : syntax.is(initializer, "StringLiteral", "NumericLiteral", "TrueKeyword", "FalseKeyword");
  return !isPlain || isOptional(syntax, declaration);
}

import type { Syntax } from "../compiler/syntax.js";
import { walk } from "../compiler/tree.js";
import type { Node } from "../compiler/types.js";

/** JSX counts, because its factory may be `this.h`. */
const RECEIVER_USES = [
  "ThisKeyword",
  "SuperKeyword",
  "JsxElement",
  "JsxSelfClosingElement",
  "JsxFragment",
] as const;

/** Whether a function has a body that cannot see its receiver. False for a class's methods, which would gain nothing. */
export function ignoresThis(syntax: Syntax, node: Node): boolean {
  const { is } = syntax;
  if (is(node, "ArrowFunction")) return true;
  const isCandidate =
    is(node, "FunctionDeclaration", "FunctionExpression") ||
    (is(node, "MethodDeclaration") && is(node.parent, "ObjectLiteralExpression"));
  let isUnused = isCandidate && !!node.body;
  walk(syntax, node, (part) => {
    isUnused &&= !is(part, ...RECEIVER_USES) && !(is(part, "Identifier") && part.text === "eval");
    return isUnused;
  });
  return isUnused;
}

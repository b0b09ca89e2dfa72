import type ts from "typescript";
import type { Syntax } from "../../typescript/syntax.js";
import { unwrap } from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";

/** For `f.call(…)` and `f.bind(…)`, the function. */
export function functionMethod(
  syntax: Syntax,
  call: Node,
): { name: "call" | "bind"; target: Node } | undefined {
  const callee = syntax.is(call, "CallExpression") ? unwrap(syntax, call.expression) : undefined;
  if (
    !syntax.is(callee, "PropertyAccessExpression") ||
    syntax.is(callee.expression, "SuperKeyword")
  ) {
    return undefined;
  }
  const name = callee.name.text;
  return name === "call" || name === "bind" ? { name, target: callee.expression } : undefined;
}

export function isBind(syntax: Syntax, node: Node): node is ts.CallExpression {
  return functionMethod(syntax, node)?.name === "bind";
}

/** Keeps a decorator within its grammar when a part of it is rewritten. */
import { js } from "../emit/code.js";
import { ACCESSES, findAncestor } from "../typescript/tree.js";
import type { Node } from "../typescript/types.js";
import type { Lowering } from "./lowering.js";

/** Outside parentheses a decorator may only be `a.b` or `a.b(…)`, so one with a rewritten head gets them. */
export function keepDecoratorValid({ syntax, rewrites }: Lowering, rewritten: Node): void {
  const whole = findAncestor(
    rewritten,
    (node) =>
      !syntax.is(node.parent, ...ACCESSES, "CallExpression") || node.parent.expression !== node,
  )!;
  if (syntax.is(whole.parent, "Decorator")) rewrites.use(whole, (decorator) => js`(${decorator})`);
}

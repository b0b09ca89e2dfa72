/** Optional chains. Putting parentheses or a call around a part of one ends it, so it is joined again. */
import type ts from "typescript";
import { type Code, js } from "../emit/code.js";
import { ACCESSES, type AccessNode } from "../typescript/tree.js";
import type { Node } from "../typescript/types.js";
import type { Lowering } from "./lowering.js";

export function hasQuestionDot(link: Node): boolean {
  return (link as ts.CallExpression).questionDotToken !== undefined;
}

/** `a?.b.c` becomes `around(a?.b)?.c`. */
export function makeOptional(
  lowering: Lowering,
  access: AccessNode,
  around = (base: Code): Code => base,
): void {
  lowering.rewrites.replace(
    access,
    js`${around(access.expression)}?.${keyOfAccess(lowering, access, "")}`,
  );
}

/** `[key]`, or a name with `dot` before it. */
export function keyOfAccess({ syntax }: Lowering, access: AccessNode, dot: string): Code {
  return syntax.is(access, "PropertyAccessExpression")
    ? dot + access.name.text
    : js`[${access.argumentExpression}]`;
}

/**
 * A variable that is nullish just if the chain stopped at or before `link`: what its last `?.` tested.
 * There is none for `f?.()`, whose callee cannot be captured without losing its receiver.
 */
export function chainGuard(lowering: Lowering, link: Node): string | undefined {
  const { syntax, rewrites, scopes } = lowering;
  while (!hasQuestionDot(link)) link = (link as ts.CallExpression).expression;
  if (!syntax.is(link, ...ACCESSES)) return undefined;
  const { expression } = link;
  const guard = scopes.temporary(link, "$guard");
  rewrites.use(expression, (base) => js`(${lowering.assign(guard, expression, base)})`);
  return guard;
}

/** The built-in functions that copy own properties, and so leave a tagged field behind. */
import type ts from "typescript";
import { dottedName, labelOf, unwrap } from "../../compiler/tree.js";
import type { Node } from "../../compiler/types.js";
import { prototypeFields } from "../rules/copies.js";
import type { Review } from "./review.js";

export function checkCopyingCalls(review: Review): void {
  const { syntax, checker, catalog, survey, variables, report } = review;
  if (!catalog.propertyNames.size || !review.sight.copies) return;
  for (const call of survey.calls) {
    if (!syntax.is(call, "CallExpression")) continue;
    const callee = dottedName(syntax, call.expression)?.replace(
      /^(?:globalThis|window|self)\./,
      "",
    );
    if (callee !== "Object.assign" && callee !== "structuredClone") continue;
    if (variables.lookUp(call, callee.split(".")[0]!)) continue;
    const isAssign = callee === "Object.assign";
    const sources = call.arguments.slice(isAssign ? 1 : 0, isAssign ? undefined : 1);
    // A target of the same class has the getters already.
    const [target] = isAssign ? checker.typesAt(call.arguments.slice(0, 1)) : [];
    if (target && checker.isTop(target)) continue;
    const present = target ? prototypeFields(review, target) : [];
    checker.typesAt(sources).forEach((type, index) => {
      const set = [...present, ...namesIn(review, sources.slice(index + 1))];
      const lost = prototypeFields(review, type).find((name) => !set.includes(name));
      if (lost !== undefined) report(sources[index]!, "lossyCopy", `${callee}()`, lost);
    });
  }
}

function namesIn({ syntax }: Review, literals: readonly Node[]): string[] {
  return literals
    .map((node) => unwrap(syntax, node))
    .flatMap((node): readonly ts.Node[] =>
      syntax.is(node, "ObjectLiteralExpression") ? node.properties : [],
    )
    .map((property) => labelOf(syntax, property));
}

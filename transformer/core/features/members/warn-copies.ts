/** The functions that make a plain object of an instance, and so leave a tagged field behind. */
import type ts from "typescript";
import { type Copier, COPIER_NAME, COPIERS } from "../../prefilter/copiers.js";
import { dottedName, labelOf, unwrap } from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { WarningContext } from "../warning-context.js";
import { builtInName, prototypeFields, typesWithin } from "./check-copies.js";

export function checkCopyingCalls(context: WarningContext): void {
  const { syntax, checker, tagIndex, nodeIndex, report } = context;
  if (!tagIndex.propertyNames.size || !context.visibility.copies) return;
  for (const call of nodeIndex.calls) {
    if (!syntax.is(call, "CallExpression") || !call.arguments.length) continue;
    const name = builtInName(context, call) ?? dottedName(syntax, call.expression);
    const copier = copierOf(context, call);
    if (!copier) continue;
    const { hasTarget, isDeep } = copier;
    const sources = call.arguments.slice(hasTarget ? 1 : 0);
    // A target of the same class has the getters already.
    const [target] = hasTarget ? checker.typesAt(call.arguments.slice(0, 1)) : [];
    if (target && checker.isTop(target)) continue;
    const present = target ? prototypeFields(context, target) : [];
    checker.typesAt(sources).forEach((type, index) => {
      const set = [...present, ...namesIn(context, sources.slice(index + 1))];
      const lost = (isDeep ? typesWithin(context, type) : [type])
        .flatMap((part) => prototypeFields(context, part))
        .find((field) => !set.includes(field));
      if (lost !== undefined) report(sources[index]!, "lossyCopy", `${name ?? "clone"}()`, lost);
    });
  }
}

function copierOf(context: WarningContext, call: ts.CallExpression): Copier | undefined {
  const { syntax, checker, visibility } = context;
  const name = builtInName(context, call);
  if (name === "Object.assign") return { hasTarget: true };
  if (name === "structuredClone") return { isDeep: true };
  if (!visibility.seesCopiers || !COPIER_NAME.test(syntax.textOf(call.expression))) {
    return undefined;
  }
  const signature = checker.resolvedSignature(call);
  const declaration = signature && checker.declarationOf(signature);
  if (!declaration) return undefined;
  return COPIERS.find(
    ({ from, names }) =>
      declaration.getSourceFile().fileName.includes(`/node_modules/${from}/`) &&
      (!names || names.includes(labelOf(syntax, declaration))),
  );
}

function namesIn({ syntax }: WarningContext, literals: readonly Node[]): string[] {
  return literals
    .map((node) => unwrap(syntax, node))
    .flatMap((node): readonly ts.Node[] =>
      syntax.is(node, "ObjectLiteralExpression") ? node.properties : [],
    )
    .map((property) => labelOf(syntax, property));
}

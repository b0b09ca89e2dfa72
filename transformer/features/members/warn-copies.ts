/** The functions that make a plain object of an instance, and so leave a tagged field behind. */
import type ts from "typescript";
import { dottedName, labelOf, unwrap } from "../../compiler/tree.js";
import type { Node, Type } from "../../compiler/types.js";
import { type Copier, COPIER_NAME, COPIERS } from "../../prefilter/copiers.js";
import type { WarningContext } from "../warning-context.js";
import { prototypeFields } from "./check-copies.js";

/** How many of the types inside a deep copy are searched. */
const MOST_TYPES = 50;

export function checkCopyingCalls(context: WarningContext): void {
  const { syntax, checker, tagIndex, nodeIndex, report } = context;
  if (!tagIndex.propertyNames.size) return;
  for (const call of nodeIndex.calls) {
    if (!syntax.is(call, "CallExpression") || !call.arguments.length) continue;
    const name = dottedName(syntax, call.expression)?.replace(/^(?:globalThis|window|self)\./, "");
    const copier = copierOf(context, call, name);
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

function copierOf(
  context: WarningContext,
  call: Node,
  name: string | undefined,
): Copier | undefined {
  const { syntax, checker, variables, visibility } = context;
  if (name === "Object.assign" || name === "structuredClone") {
    const isAssign = name === "Object.assign";
    const isBuiltIn = !variables.lookUp(call, name.split(".")[0]!);
    return isBuiltIn && visibility.copies ? { hasTarget: isAssign, isDeep: !isAssign } : undefined;
  }
  const { expression } = call as ts.CallExpression;
  const isCandidate = visibility.seesCopiers && COPIER_NAME.test(syntax.textOf(expression));
  if (!isCandidate || !visibility.copies) return undefined;
  const signature = checker.resolvedSignature(call);
  const declaration = signature && checker.declarationOf(signature);
  if (!declaration) return undefined;
  return COPIERS.find(
    ({ from, names }) =>
      declaration.getSourceFile().fileName.includes(`/node_modules/${from}/`) &&
      (!names || names.includes(labelOf(syntax, declaration))),
  );
}

/** A type, those of its elements and properties, and so on. */
function typesWithin({ checker }: WarningContext, whole: Type): Type[] {
  const types = new Set([whole]);
  for (const type of types) {
    if (types.size > MOST_TYPES) break;
    for (const member of checker.alternativesOf(type)) {
      const elements = checker.partsOf(member, "typeArguments");
      const parts = elements.length ? elements : checker.propertiesOf(member).map(checker.typeOf);
      const callable = checker.signaturesOf(parts, "call");
      parts.forEach((part, index) => callable[index]!.flat().length || types.add(part));
    }
  }
  return [...types];
}

function namesIn({ syntax }: WarningContext, literals: readonly Node[]): string[] {
  return literals
    .map((node) => unwrap(syntax, node))
    .flatMap((node): readonly ts.Node[] =>
      syntax.is(node, "ObjectLiteralExpression") ? node.properties : [],
    )
    .map((property) => labelOf(syntax, property));
}

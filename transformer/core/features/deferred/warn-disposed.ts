/** A `using` variable is disposed of when its block ends, which a kept expression may outlive. */
import {
  ACCESSES,
  boundNames,
  contains,
  enclosingFunction,
  findAncestor,
  hasModifier,
  isCallee,
  isReference,
  outermost,
} from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { WarningContext } from "../warning-context.js";
import { deferredAround, isArrayCallback, timingOf, withinDeferred } from "./escape-analysis.js";

export function checkDisposedVariables(context: WarningContext): void {
  const { syntax, file, nodeIndex, variables, report } = context;
  if (!file.text.includes("using")) return;
  for (const name of withinDeferred(context, nodeIndex.identifiers)) {
    const declaration = isReference(syntax, name) ? variables.declarationOf(name) : undefined;
    if (
      !syntax.is(declaration, "VariableDeclaration") ||
      syntax.declarationKeyword(declaration.parent) !== "using"
    ) {
      continue;
    }
    if (mayRunAfter(context, name, declaration, new Set())) {
      report(name, "disposedVariable", name.text);
    }
  }
}

/** Whether a node stands in a deferred expression that may run after the block of `resource` has ended. */
function mayRunAfter(
  context: WarningContext,
  node: Node,
  resource: Node,
  seen: Set<Node>,
): boolean {
  const { syntax, variables, nodeIndex } = context;
  const isInClosure = (read: Node): boolean => {
    let owner = enclosingFunction(syntax, read);
    while (owner && (isCallee(syntax, owner) || isArrayCallback(context, owner))) {
      owner = enclosingFunction(syntax, owner);
    }
    return !!owner && !contains(owner, resource);
  };
  return deferredAround(context, node).some((expression) => {
    if (
      contains(expression, resource) ||
      seen.has(expression) ||
      !timingOf(context, expression).isKept
    ) {
      return false;
    }
    seen.add(expression);
    const { parent } = expression;
    const isVariable = syntax.is(parent, "VariableDeclaration", "Parameter");
    // Otherwise an object keeps it: a literal, an instance, or the result of a call.
    const keeper = findAncestor(
      outermost(syntax, parent),
      (above) =>
        !syntax.is(
          above.parent,
          "ObjectLiteralExpression",
          "PropertyAssignment",
          "ArrayLiteralExpression",
        ),
    )!;
    const holder = isVariable ? parent : outermost(syntax, keeper).parent;
    if (syntax.is(holder, ...ACCESSES)) return false;
    if (!syntax.is(holder, "VariableDeclaration", "Parameter")) return true;
    return boundNames(syntax, holder.name).some(
      ({ parent: declaration, text }) =>
        hasModifier(syntax, holder.parent.parent, "ExportKeyword") ||
        nodeIndex.exported.some(
          (name) => name.text === text && variables.declarationOf(name) === declaration,
        ) ||
        variables
          .referencesTo(declaration)
          .some(
            (read) =>
              isInClosure(read) ||
              (!isVariable && !syntax.is(read.parent, ...ACCESSES)) ||
              mayRunAfter(context, read, resource, seen),
          ),
    );
  });
}

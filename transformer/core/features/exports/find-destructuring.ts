/**
 * Object patterns that take tagged exports out of a module object. A helper, such as Vitest's
 * `importOriginal`, hands one over with its placeholders still in it.
 */
import type ts from "typescript";
import type { Syntax } from "../../typescript/syntax.js";
import {
  isAssignmentTarget,
  nameNodeOf,
  outermost,
  staticName,
  unwrap,
} from "../../typescript/tree.js";
import type { Node, Type } from "../../typescript/types.js";
import type { Context } from "../context.js";
import { isConstant } from "../reads/find.js";
import { hasTaggedExport } from "./find.js";
import type { Destructuring, ModuleValue } from "./sites.js";

export function findDestructurings(
  context: Context,
  modules: readonly ModuleValue[],
): Destructuring[] {
  const { syntax, checker, tagIndex, nodeIndex, report } = context;
  const { is } = syntax;
  if (!tagIndex.sharedNames.size || !context.visibility.everything) return [];
  const keyOf = (element: Node): string | undefined =>
    staticName(syntax, (element as ts.BindingElement).propertyName ?? nameNodeOf(element));
  const isRest = (element: Node): boolean =>
    is(element, "SpreadAssignment") || (is(element, "BindingElement") && !!element.dotDotDotToken);
  const mayBeTagged = (element: Node): boolean => {
    const key = keyOf(element);
    return !isRest(element) && (key === undefined || tagIndex.exportNames.has(key));
  };

  const patterns = nodeIndex.objects.filter(
    (pattern) =>
      (is(pattern, "ObjectBindingPattern") || isAssignmentTarget(syntax, pattern)) &&
      syntax.childrenOf(pattern).some(mayBeTagged),
  );
  const types = typesOfPatterns(context, patterns);
  const viewed = new Set(modules.map(({ node }) => node));

  return patterns.flatMap((pattern, index) => {
    const alternatives = types[index] ? checker.alternativesOf(types[index]) : [];
    const elements = syntax.childrenOf(pattern).filter((element) => {
      if (isRest(element)) return false;
      const key = keyOf(element);
      if (key === undefined) return alternatives.some((type) => hasTaggedExport(context, type));
      return alternatives.some((type) => {
        const tagged = tagIndex.find(
          checker.exportsOf(type)?.get(key) ?? checker.propertyOf(type, key),
        );
        return tagged && isConstant(context, tagged);
      });
    });
    if (!elements.length || viewed.has(sourceCall(context, pattern)!)) return [];
    const source = sourceOf(context, pattern);
    if (!source && is(pattern, "ObjectLiteralExpression")) {
      report(
        pattern,
        "unsupported",
        "A nested assignment pattern that takes a tagged export",
        "Read the export by name",
      );
    }
    return [{ pattern, source, elements: elements as ts.BindingElement[] }];
  });
}

export function typesOfPatterns(
  { syntax, checker }: Context,
  patterns: readonly Node[],
): (Type | undefined)[] {
  const bindings = patterns.filter((pattern) => syntax.is(pattern, "ObjectBindingPattern"));
  const types = new Map(
    checker.typesAt(bindings).map((type, index) => [bindings[index] as Node, type]),
  );
  return patterns.map(
    (pattern) =>
      types.get(pattern) ??
      (hasSource(syntax, pattern) ? checker.typeOfPattern(pattern) : undefined),
  );
}

/** Whether the checker can follow an assignment pattern to its source. Under a rest element it crashes. */
function hasSource(syntax: Syntax, pattern: Node): boolean {
  const { is } = syntax;
  const { parent } = pattern;
  if (is(parent, "PropertyAssignment")) return hasSource(syntax, parent.parent);
  return is(parent, "ArrayLiteralExpression")
    ? hasSource(syntax, parent)
    : is(parent, "BinaryExpression", "ForOfStatement");
}

/** What a pattern is matched against, without the `await` before it. */
function sourceCall(context: Context, pattern: Node): Node | undefined {
  const { syntax } = context;
  const source = sourceOf(context, pattern);
  const inner = source && unwrap(syntax, source);
  return syntax.is(inner, "AwaitExpression") ? unwrap(syntax, inner.expression) : inner;
}

function sourceOf({ syntax }: Context, pattern: Node): Node | undefined {
  const { parent } = pattern;
  if (syntax.is(parent, "VariableDeclaration")) return parent.initializer;
  // Only where the assignment's own value, which would be our view of the module, goes unused.
  const discarded = syntax.is(outermost(syntax, parent).parent, "ExpressionStatement");
  return syntax.is(parent, "BinaryExpression") && discarded ? parent.right : undefined;
}

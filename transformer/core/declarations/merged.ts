/** Finds the tags that an inferred type has lost, which a reader of the declarations could not find again. */
import { isBind } from "../features/calls/function-methods.js";
import { findLostTags, follow, type Subject } from "../features/calls/lost-tags.js";
import {
  LONGEST_PATH,
  type Origin,
  Origins,
  type Path,
  RESULT,
  sourcesOf,
} from "../features/calls/origins.js";
import type { Context } from "../features/context.js";
import { type Merged, mergedOf } from "../tags/merged-notes.js";
import { merge } from "../tags/patterns.js";
import { nameNodeOf } from "../typescript/tree.js";
import type { Node, SignatureKind, Type } from "../typescript/types.js";

const KINDS: readonly SignatureKind[] = ["call", "construct"];

export function findMerged(context: Context, inferred: readonly Node[]): Map<Node, Merged[]> {
  const { checker, signatures } = context;
  const declarations = fromUnions(context, inferred);
  const types = checker.typesAt(declarations.map((node) => nameNodeOf(node) ?? node));
  const subjects = declarations.flatMap((node, index) =>
    [...placesIn(context, follow(context, [types[index]!], []), [])].map((place) => ({
      node,
      ...place,
    })),
  );
  const found = new Map<Node, Merged[]>();
  for (const kind of KINDS) {
    const asked = subjects.filter((one) => checker.signaturesOf(one.types, kind).flat(2).length);
    if (!asked.length) continue;
    findLostTags(context, asked, kind).forEach((lost, index) => {
      const { node, path, types: own } = asked[index]!;
      const kept = signatures.of(own, kind).reduce((all, { pattern }) => merge(all, pattern), "");
      if (!lost || merge(kept, lost) === kept) return;
      found.set(node, [...(found.get(node) ?? []), [lost, ...path]]);
    });
  }
  return found;
}

/** The declarations whose values may come from a union or a `bind`. The types of the others need no search. */
function fromUnions(context: Context, declarations: readonly Node[]): Node[] {
  const { syntax } = context;
  const isUnion = ({ node, rivals }: Origin): boolean =>
    syntax.is(node, "ObjectLiteralExpression")
      ? node.properties.some((property) => syntax.is(property, "SpreadAssignment"))
      : rivals.length > 0 || isBind(syntax, node) || mergedOf(syntax, node).length > 0;
  // A path that names no property leads into all of them.
  const paths = [[], [RESULT], [RESULT, RESULT]];
  const roots = new Origins(context).trace(
    declarations.flatMap((node) => paths.map((path) => ({ node, path }))),
  );
  return [
    ...new Set(roots.filter((root) => sourcesOf(root).some(isUnion)).map(({ node }) => node)),
  ];
}

/**
 * Where a value may hold a function that has lost a tag. The search goes on through results and
 * literals, but ends at the members of a named type, which has declarations of its own.
 */
function* placesIn(
  context: Context,
  types: readonly Type[],
  path: Path,
  isLast = false,
): Iterable<Omit<Subject, "node">> {
  const { syntax, checker } = context;
  yield { path, types };
  if (isLast || path.length >= LONGEST_PATH) return;
  if (checker.signaturesOf(types, "call").flat(2).length) {
    yield* placesIn(context, follow(context, types, [RESULT]), [...path, RESULT]);
  }
  const steps = new Map<string, boolean>();
  for (const type of types) {
    const isLiteral = syntax.is(checker.originOf(type), "ObjectLiteralExpression");
    const names = checker.propertiesOf(type).map(checker.nameOf);
    for (const name of names) steps.set(name, isLiteral || steps.get(name) === true);
  }
  for (const [name, goesOn] of steps) {
    yield* placesIn(context, follow(context, types, [name]), [...path, name], !goesOn);
  }
}

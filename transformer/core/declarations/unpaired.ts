/**
 * The last resort for a signature of a declaration file whose origin was not found: it takes the tags of
 * a function with the same parameters. A tag too many is harmless, as a call tests its callee's mark.
 */
import type { Tag } from "../tags/file-tags.js";
import type { Syntax } from "../typescript/syntax.js";
import { FUNCTIONS, labelOf, parametersOf, SIGNATURES, walk } from "../typescript/tree.js";
import type { Node, SourceFile } from "../typescript/types.js";
import type { DeclaredTags } from "./inferred.js";

export function tagUnpaired(
  syntax: Syntax,
  tags: ReadonlyMap<Node, Tag>,
  emitted: SourceFile,
  found: DeclaredTags,
): void {
  const namesOf = (signature: Node): string =>
    parametersOf(syntax, signature)
      .map((parameter) => labelOf(syntax, parameter))
      .join();
  const tagged = new Map(
    [...tags.keys()]
      .filter((node) => syntax.is(node, "Parameter"))
      .map(({ parent }) => [namesOf(parent), parametersOf(syntax, parent)]),
  );
  if (!tagged.size) return;
  walk(syntax, emitted, (node) => {
    if (!syntax.is(node, ...FUNCTIONS, ...SIGNATURES)) return;
    const origins = tagged.get(namesOf(node)) ?? [];
    parametersOf(syntax, node).forEach((parameter, index) => {
      if (origins[index] && !found.has(parameter)) found.set(parameter, tags.get(origins[index]));
    });
  });
}

/** What one file can see of the program's tags, and the answers that names alone give about it. */
import type { Variables } from "../scope/variables.js";
import type { Syntax } from "../typescript/syntax.js";
import { ACCESSES, implementationOf } from "../typescript/tree.js";
import type { Node } from "../typescript/types.js";
import { type ExportOf, memberNamed } from "./escapes.js";
import type { TaggedSymbol } from "./tagged-symbols.js";

export interface FileVisibility {
  /** It can see a tag that names cannot follow, so the checker is asked about all of its calls and reads. */
  readonly everything: boolean;
  /** It may name a tagged property. */
  readonly properties: boolean;
  /** It may copy or list the properties of an instance that has a tagged field. */
  readonly copies: boolean;
  /** It may call another package to make a copy. */
  readonly seesCopiers: boolean;
  readonly bindings: ReadonlyMap<Node, TaggedSymbol>;
  readonly exportOf: ExportOf;
  /** Whether a file could give it a union that had a tagged parameter. */
  mayLoseTags(key: string): boolean;
  /** Its plan is sure to be empty. */
  readonly isEmpty: boolean;
}

/** For the tests, which compare the plans made by names with those made by asking about everything. */
export const SEES_EVERYTHING: FileVisibility = {
  everything: true,
  properties: true,
  copies: true,
  seesCopiers: true,
  bindings: new Map(),
  exportOf: () => undefined,
  mayLoseTags: () => true,
  isEmpty: false,
};

/** What a name, or a path through modules such as `ns.f`, stands for. */
export function taggedSymbolAt(
  {
    syntax,
    visibility,
    variables,
  }: { syntax: Syntax; visibility: FileVisibility; variables: Variables },
  start: Node,
): TaggedSymbol | undefined {
  const path: string[] = [];
  let node = start;
  for (; syntax.is(node, ...ACCESSES); node = node.expression) {
    path.unshift(memberNamed(syntax, node.expression) ?? "");
  }
  const declaration = syntax.is(node, "Identifier") ? variables.declarationOf(node) : undefined;
  if (!declaration) return undefined;
  let tagged = visibility.bindings.get(declaration);
  if (!tagged && syntax.is(declaration, "FunctionDeclaration")) {
    // An overloaded function is known by its first signature.
    tagged = [...visibility.bindings].find(
      ([first]) =>
        first.parent === declaration.parent &&
        syntax.is(first, "FunctionDeclaration") &&
        implementationOf(syntax, first) === declaration,
    )?.[1];
  }
  for (const name of path) {
    tagged = tagged?.kind === "module" ? visibility.exportOf(tagged.key, name) : undefined;
  }
  return tagged;
}

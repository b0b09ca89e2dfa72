/** A program that is made through TypeScript 7's API lacks the files that `tsc` reads through content mappers. */
import { dirname, resolve } from "node:path";
import type { WarningContext } from "../features/warning-context.js";
import { readSource } from "../files.js";
import { candidatePattern } from "../tags/mentions.js";
import type { TagIndex } from "../tags/tag-index.js";
import { walk } from "../typescript/tree.js";
import type { Compiler, Node } from "../typescript/types.js";

/** The specifiers of a file that name a mapped file through which a tag could come. */
function mappedIn(compiler: Compiler, tagIndex: TagIndex, key: string): string[] {
  const { mappedExtensions = [], specifiers } = compiler;
  if (!mappedExtensions.length) return [];
  const { fileName, text } = compiler.find(key)!;
  const mayHaveTags = (specifier: string): boolean =>
    tagIndex.hasParameters ||
    tagIndex.sharedNames.size > 0 ||
    candidatePattern().test(readSource(resolve(dirname(fileName), specifier)) ?? "");
  return specifiers!
    .of(key, text)
    .map((specifier) => specifier.text)
    .filter(
      (path) => mappedExtensions.some((ending) => path.endsWith(ending)) && mayHaveTags(path),
    );
}

export function importsMapped(compiler: Compiler, tagIndex: TagIndex, key: string): boolean {
  return mappedIn(compiler, tagIndex, key).length > 0;
}

export function checkMappedImports(compiler: Compiler, context: WarningContext): void {
  const { syntax, tagIndex, file, report } = context;
  const paths = mappedIn(compiler, tagIndex, compiler.keyOf(file));
  if (!paths.length) return;
  walk(syntax, file, (node) => {
    const isImported =
      syntax.is(node, "StringLiteral") &&
      paths.includes(node.text) &&
      syntax.is(
        node.parent,
        "ImportDeclaration",
        "ExportDeclaration",
        "ExternalModuleReference",
        "CallExpression",
        "LiteralType",
      );
    if (isImported && !takesOnlyComponent(context, node.parent, node.text)) {
      report(node, "mappedImport", node.text);
    }
  });
}

/** A component has no tags of its own, and only its type leads to what it exposes. */
function takesOnlyComponent(
  { syntax, file }: WarningContext,
  statement: Node,
  path: string,
): boolean {
  if (!/\.(?:vue|svelte)$/.test(path)) return false;
  if (!syntax.is(statement, "ImportDeclaration")) return syntax.is(statement, "CallExpression");
  const { name, namedBindings } = statement.importClause ?? {};
  return !namedBindings && !(name && file.text.includes(`typeof ${name.text}`));
}

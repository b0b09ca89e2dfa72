/** Finds the uses of tagged constants and parameters, in this file or from another. */
import type ts from "typescript";
import { taggedSymbolAt } from "../../prefilter/file-visibility.js";
import type { Tagged } from "../../tags/tag-index.js";
import {
  ACCESSES,
  type AccessNode,
  boundNames,
  contains,
  isAmbient,
  isReference,
  labelOf,
  rootDeclaration,
  scopeOf,
  staticName,
} from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { Context } from "../context.js";
import type { Read } from "./sites.js";

export interface Use extends Read, Tagged {}

/** By node, in no particular order. */
export type Uses = ReadonlyMap<Node, Use>;

export function findUses(context: Context): Uses {
  const uses = [...usesByName(context), ...usesByProperty(context)];
  return new Map(uses.map((use) => [use.node, use]));
}

export function isConstant({ syntax }: Context, { declaration }: Tagged): boolean {
  return syntax.is(rootDeclaration(syntax, declaration), "VariableDeclaration");
}

/** The TypeScript namespace that a constant is a property of. Its readers meet a getter. */
export function namespaceOf(
  { syntax }: Context,
  { declaration }: Tagged,
): ts.ModuleDeclaration | undefined {
  const block = rootDeclaration(syntax, declaration).parent.parent.parent as Node;
  if (!syntax.is(block, "ModuleBlock")) return undefined;
  const { name } = block.parent;
  return syntax.is(name, "Identifier") && name.text !== "global" ? block.parent : undefined;
}

/** The tagged constant or parameter that each name, or path through modules, refers to. */
export function taggedAt(context: Context, nodes: readonly Node[]): (Tagged | undefined)[] {
  const { syntax, checker, tagIndex, visibility, variables } = context;
  if (visibility.everything) {
    const names = nodes.map((node) =>
      syntax.is(node, ...ACCESSES) ? accessedName(context, node)![1] : node,
    );
    return checker.symbolsAt(names).map(tagIndex.find);
  }
  return nodes.map((node) => {
    const tagged = taggedSymbolAt(context, node);
    const local =
      !tagged && syntax.is(node, "Identifier") ? variables.declarationOf(node) : undefined;
    const declaration = tagged?.kind === "constant" ? tagged.declaration : local;
    const tag = declaration && tagIndex.tagOf(declaration);
    return tag && { declaration, tag };
  });
}

function usesByName(context: Context): Use[] {
  const { syntax, tagIndex, nodeIndex, tags, visibility } = context;
  const names = new Set(importedNames(context));
  for (const declaration of tags.keys()) {
    if (!syntax.is(declaration, "VariableDeclaration", "Parameter")) continue;
    for (const name of boundNames(syntax, declaration.name)) names.add(name.text);
  }
  const shared = visibility.everything ? tagIndex.sharedNames : names;
  const candidates = (names.size || shared.size ? nodeIndex.identifiers : []).filter(
    (node) => (names.has(node.text) || shared.has(node.text)) && isReference(syntax, node),
  );
  return taggedAt(context, candidates).flatMap((tagged, index) => {
    const node = candidates[index]!;
    if (!tagged) return [];
    const root = rootDeclaration(syntax, tagged.declaration);
    if (!syntax.is(root, "VariableDeclaration", "Parameter")) return [];
    const local = isInScope(context, node, tagged.declaration) ? tagged.declaration : undefined;
    // In `const { a, b = a } = …` the pattern is still being matched, and `a` is an ordinary name.
    if (local && contains(root.name, node)) return [];
    return [{ node, local, ...tagged }];
  });
}

function importedNames(context: Context): string[] {
  const { syntax, tagIndex, nodeIndex, report } = context;
  if (!tagIndex.sharedNames.size) return [];
  return taggedAt(context, nodeIndex.imports).flatMap((tagged, index) => {
    const name = nodeIndex.imports[index]!;
    if (!tagged || !isConstant(context, tagged)) return [];
    if (syntax.is(name.parent, "ImportEqualsDeclaration") && namespaceOf(context, tagged)) {
      const what = "An import alias of a namespace's tagged constant";
      report(name.parent, "unsupported", what, "Read it through the namespace");
    }
    return [name.text];
  });
}

function isInScope({ syntax, file }: Context, node: ts.Identifier, declaration: Node): boolean {
  if (declaration.getSourceFile() !== file || isAmbient(syntax, declaration)) return false;
  const root = rootDeclaration(syntax, declaration);
  const scope = syntax.is(root, "Parameter") ? root.parent : scopeOf(syntax, root.parent.parent);
  return contains(scope, node) && labelOf(syntax, declaration) === node.text;
}

/** The name of an access, and the node to ask the checker about, if the name is written out. */
export function accessedName({ syntax }: Context, access: AccessNode): [string, Node] | undefined {
  if (syntax.is(access, "PropertyAccessExpression")) return [access.name.text, access.name];
  const key = access.argumentExpression;
  const name = syntax.is(key, "Identifier") ? undefined : staticName(syntax, key);
  return name === undefined ? undefined : [name, key];
}

function usesByProperty(context: Context): Use[] {
  const { syntax, tagIndex, nodeIndex, visibility } = context;
  const hasModules =
    visibility.everything ||
    [...visibility.bindings.values()].some(({ kind }) => kind === "module");
  if (!tagIndex.sharedNames.size || !hasModules) return [];
  const candidates = nodeIndex.accesses.flatMap((access) => {
    const [name = "", key] = accessedName(context, access) ?? [];
    const { parent } = access;
    // `export default ns.x` exports the placeholder again.
    const isRead = !syntax.is(parent, "ExportAssignment") || parent.isExportEquals;
    return key && (!visibility.everything || tagIndex.exportNames.has(name)) && isRead
      ? [access]
      : [];
  });
  return taggedAt(context, candidates).flatMap((tagged, index) => {
    if (!tagged || !isConstant(context, tagged)) return [];
    return [{ node: candidates[index]!, local: undefined, ...tagged }];
  });
}

/** The tags that a module gives to its importers, in a form that compares a source with its declarations. */
import { isDeclarationName } from "../../core/files.js";
import type { Pipeline } from "../../core/pipeline.js";
import {
  findAncestor,
  hasModifier,
  labelOf,
  nameNodeOf,
  staticName,
} from "../../core/typescript/tree.js";
import type { Node } from "../../core/typescript/types.js";

/** Whether an importer could be compiled differently for it. */
export function mayOfferTags({ analysis }: Pipeline, key: string): boolean {
  if (!analysis.tagIndex.hasTags) return false;
  return analysis.prefilter.exportsOf(key).size > 0 || analysis.prefilter.mayLoseTags(key);
}

/** The names of its tagged exports, and of the tagged parameters in what it declares or re-exports. */
export function tagsOffered(pipeline: Pipeline, key: string): Set<string> {
  const { compiler, analysis } = pipeline;
  const { syntax } = compiler;
  if (!mayOfferTags(pipeline, key)) return new Set();
  const offered = new Set(analysis.prefilter.exportsOf(key).keys());
  const modules = new Set([key]);
  for (const module of modules) {
    const file = compiler.sourceFile(module)!;
    for (const node of sharedTags(pipeline, module)) {
      const owner = findAncestor(node.parent, (above) => !!nameNodeOf(above));
      if (
        syntax.is(node, "Parameter") &&
        !syntax.is(owner, "FunctionDeclaration", "VariableDeclaration")
      ) {
        offered.add(`${owner ? labelOf(syntax, owner) : ""}(${labelOf(syntax, node)})`);
      }
    }
    const targets = analysis.graph.targetsOf(module);
    for (const node of file.statements) {
      // A bundler of declarations imports what it has put in a shared chunk, and exports it again.
      const isPassedOn =
        syntax.is(node, "ExportDeclaration") ||
        (file.isDeclarationFile && syntax.is(node, "ImportDeclaration"));
      const specifier = isPassedOn ? staticName(syntax, node.moduleSpecifier) : undefined;
      for (const target of targets.get(specifier!) ?? []) modules.add(target);
    }
  }
  return offered;
}

/** The tagged constants and parameters of a file that other files may come upon. */
export function sharedTags({ compiler, analysis }: Pipeline, key: string): Node[] {
  const { syntax } = compiler;
  const { tagIndex, prefilter } = analysis;
  if (!tagIndex.files.has(key)) return [];
  const exported = [...prefilter.exportsOf(key).values()].flatMap((tagged) =>
    tagged.kind === "module"
      ? []
      : [tagged.kind === "constant" ? tagged.declaration : tagged.holder],
  );
  const isShared = (node: Node): boolean => {
    if (exported.some((one) => findAncestor(one, (above) => above === node))) return true;
    if (!syntax.is(node, "Parameter") || hasModifier(syntax, node.parent, "PrivateKeyword")) {
      return false;
    }
    if (syntax.is(nameNodeOf(node.parent), "PrivateIdentifier")) return false;
    const statement = findAncestor(node, (above) => syntax.isStatement(above))!;
    return (
      isDeclarationName(key) ||
      hasModifier(syntax, statement, "ExportKeyword") ||
      exported.some((one) => findAncestor(node, (above) => above === one))
    );
  };
  return [...tagIndex.tagsIn(compiler.sourceFile(key)!).tags.keys()].filter(isShared);
}

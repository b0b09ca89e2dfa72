/** Which module format a file has, for the hosts in which tsconfig.json does not decide that. */
import { manifestOf, readManifest } from "../../core/files.js";
import { mentionsOf } from "../../core/prefilter/name-search.js";
import type { Syntax } from "../../core/typescript/syntax.js";
import {
  findAncestor,
  FUNCTIONS,
  hasModifier,
  nameNodeOf,
  walk,
} from "../../core/typescript/tree.js";
import type { ModuleFormat, Node, SourceFile } from "../../core/typescript/types.js";

/** Bundlers take `import` in any file that does not export as CommonJS does. */
export function formatInBundler(syntax: Syntax, file: SourceFile): ModuleFormat {
  if (/\.c[jt]s$/.test(file.fileName)) return "commonjs";
  const signs = signsIn(syntax, file);
  const assignsExports = signs.has("module") || signs.has("exports") || signs.has("export =");
  return assignsExports && !signs.has("import") ? "commonjs" : "esm";
}

/**
 * By Node's own rules: the extension, then the package's `type`, and failing those, the syntax. tsx and
 * ts-node take a file of which none of those says anything for CommonJS, and beside them so do we.
 */
export function formatInNode(
  syntax: Syntax,
  file: SourceFile,
  isBesideOther: boolean,
): ModuleFormat {
  const declared = declaredFormat(file.fileName);
  if (declared) return declared;
  const signs = signsIn(syntax, file, isBesideOther);
  // Code that TypeScript has always compiled to CommonJS mixes `import` with the rest.
  signs.delete("import");
  return (signs.size || isBesideOther) && !signs.has("only ESM") ? "commonjs" : "esm";
}

/** What the extension or the package says. */
export function declaredFormat(fileName: string): ModuleFormat | undefined {
  if (/\.[cm][jt]s$/.test(fileName)) return fileName.at(-3) === "m" ? "esm" : "commonjs";
  const { type } = readManifest(manifestOf(fileName));
  if (!type) return undefined;
  return type === "module" ? "esm" : "commonjs";
}

const WRAPPER_NAMES = ["require", "module", "exports", "__dirname", "__filename"] as const;

type Sign = (typeof WRAPPER_NAMES)[number] | "export =" | "import" | "only ESM";

/** Without `isWhole`, it gives none unless one is of CommonJS. */
function signsIn(syntax: Syntax, file: SourceFile, isWhole = false): Set<Sign> {
  const { is } = syntax;
  const signs = new Set<Sign>();
  const assignsExport = file.statements.some(
    (node) => is(node, "ExportAssignment") && node.isExportEquals,
  );
  const mayRequire = file.statements.some((node) => is(node, "ImportEqualsDeclaration"));
  // `module` alone says nothing: ES modules have `module.hot` too.
  const telling = WRAPPER_NAMES.filter((name) => name !== "module");
  if (!isWhole && !assignsExport && !mayRequire && !mentionsOf(syntax, file, telling).length) {
    return signs;
  }
  const declared = new Set<Sign>();
  const isAtTop = (node: Node): boolean => !findAncestor(node, (outer) => is(outer, ...FUNCTIONS));
  walk(syntax, file, (node) => {
    if (is(node, "ImportDeclaration")) signs.add("import");
    else if (is(node, "ExternalModuleReference")) signs.add("require");
    else if (is(node, "ExportAssignment") && node.isExportEquals) signs.add("export =");
    else if (is(node, "MetaProperty") && node.name.text === "meta") signs.add("only ESM");
    else if (is(node, "AwaitExpression") && isAtTop(node)) signs.add("only ESM");
    const name = is(node, "Identifier") && WRAPPER_NAMES.find((one) => one === node.text);
    if (!name) return !hasModifier(syntax, node, "DeclareKeyword");
    const { parent } = node;
    const declares = is(
      parent,
      "VariableDeclaration",
      "Parameter",
      "BindingElement",
      "FunctionDeclaration",
      "ImportSpecifier",
      "ImportClause",
      "NamespaceImport",
    );
    if (nameNodeOf(parent) !== node) signs.add(name);
    else if (declares) declared.add(name);
    return true;
  });
  for (const name of declared) signs.delete(name);
  return signs;
}

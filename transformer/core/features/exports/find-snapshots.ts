/** When Node imports CommonJS, it runs each getter once, and keeps what it gave. */
import type ts from "typescript";
import { isTypeOnlyImport, staticName } from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { Context } from "../context.js";
import { hasTaggedExport } from "./find.js";

/** In CommonJS, an `import()` that would do so can become a `require`. */
export function findImportsToRequire(context: Context): ts.CallExpression[] {
  const { settings, output, tagIndex, visibility } = context;
  const mayHaveAny =
    settings.keepsImportCalls && tagIndex.sharedNames.size && visibility.everything;
  if (!mayHaveAny || output.exportsObject !== "exports") return [];
  return withGetters(context, calledPaths(context)).map(
    ({ parent }) => parent as ts.CallExpression,
  );
}

/** An ES module has no way round it. */
export function checkSnapshots(context: Context): void {
  const { syntax, report } = context;
  if (!context.importsGetters) return;
  for (const path of withGetters(context, [...declaredPaths(context), ...calledPaths(context)])) {
    report(path, "exportSnapshot", staticName(syntax, path)!);
  }
}

function calledPaths({ syntax, nodeIndex }: Context): Node[] {
  return nodeIndex.calls.flatMap((node) =>
    syntax.is(node, "CallExpression") &&
    syntax.is(node.expression, "ImportKeyword") &&
    syntax.is(node.arguments[0], "StringLiteral", "NoSubstitutionTemplateLiteral")
      ? [node.arguments[0]]
      : [],
  );
}

/** Of the imports and exports that TypeScript does not erase. */
function declaredPaths({ syntax, file, settings, nodeIndex, variables }: Context): Node[] {
  return [...file.statements].flatMap((node) => {
    if (syntax.is(node, "ExportDeclaration")) {
      return (!node.isTypeOnly && node.moduleSpecifier) || [];
    }
    if (!syntax.is(node, "ImportDeclaration")) return [];
    const { importClause: clause, moduleSpecifier } = node;
    if (clause && isTypeOnlyImport(syntax, clause)) return [];
    const isUsed = ({ pos, end, parent }: Node): boolean =>
      pos >= node.pos && end <= node.end && variables.referencesTo(parent).length > 0;
    return !clause || settings.keepsImports || nodeIndex.imports.some(isUsed)
      ? moduleSpecifier
      : [];
  });
}

/** The paths that name a module of the project which exports a tagged constant as a getter. */
function withGetters(context: Context, paths: readonly Node[]): Node[] {
  const { checker } = context;
  const modules = checker.symbolsAt(paths);
  return paths.filter((_, index) => {
    const module = modules[index];
    if (!module || !checker.isModule(module)) return false;
    const home = checker.declarationsOf(module)[0]?.getSourceFile();
    return (
      home?.isDeclarationFile === false &&
      context.outputOf(home).exportsObject === "exports" &&
      hasTaggedExport(context, checker.typeOf(module))
    );
  });
}

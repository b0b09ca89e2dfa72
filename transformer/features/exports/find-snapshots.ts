/** Node's `import()` of CommonJS runs each getter once, and keeps what it gave. */
import type ts from "typescript";
import { staticName } from "../../compiler/tree.js";
import type { Context } from "../context.js";
import { hasTaggedExport } from "./find.js";

/** In CommonJS, such a call can become a `require`. */
export function findImportsToRequire(context: Context): ts.CallExpression[] {
  const { settings, output } = context;
  return settings.keepsImportCalls && output.exportsObject === "exports"
    ? importsOfGetters(context)
    : [];
}

/** In an ES module, it cannot. */
export function checkImportCalls(context: Context): void {
  if (context.output.format !== "esm") return;
  for (const call of importsOfGetters(context)) {
    const specifier = staticName(context.syntax, call.arguments[0])!;
    context.report(call, "exportSnapshot", `import("${specifier}")`);
  }
}

/** The calls of `import()` whose module is one of the project's, and exports a tagged constant as a getter. */
function importsOfGetters(context: Context): ts.CallExpression[] {
  const { syntax, checker, nodeIndex, tagIndex, visibility } = context;
  if (!tagIndex.sharedNames.size || !visibility.everything) return [];
  const calls = nodeIndex.calls.filter(
    (node): node is ts.CallExpression =>
      syntax.is(node, "CallExpression") &&
      syntax.is(node.expression, "ImportKeyword") &&
      syntax.is(node.arguments[0], "StringLiteral", "NoSubstitutionTemplateLiteral"),
  );
  const modules = checker.symbolsAt(calls.map((call) => call.arguments[0]!));
  return calls.filter((_, index) => {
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

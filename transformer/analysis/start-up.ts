/** The ways in which some of a module can run before its first statement. */
import { isBuiltin } from "node:module";
import type ts from "typescript";
import { calleeOf, dottedName, hasModifier, labelOf, staticName } from "../compiler/tree.js";
import type { StartUp } from "../emit/header.js";
import type { Context } from "../features/context.js";

export function planStartUp(context: Context): StartUp {
  const { syntax, nodeIndex } = context;
  // The factory of a mock runs while the imports load.
  const hoisted = nodeIndex.calls
    .map((call) => dottedName(syntax, calleeOf(syntax, call)) ?? "")
    .filter((name) => /^vi(test)?\.(hoisted|mock)$/.test(name));
  return {
    vitestName: hoisted.find((name) => name.endsWith(".hoisted"))?.split(".")[0],
    runsEarly: hoisted.length ? "anything" : mayBeInCycle(context) ? "functions" : "nothing",
  };
}

/** Whether a module that it imports could call a function that it exports. */
function mayBeInCycle({ syntax, nodeIndex, file }: Context): boolean {
  const listed = new Set(nodeIndex.exported.map(({ text }) => text));
  const exportsFunction = file.statements.some(
    (node) =>
      syntax.is(node, "FunctionDeclaration") &&
      (hasModifier(syntax, node, "ExportKeyword") || listed.has(labelOf(syntax, node))),
  );
  return (
    exportsFunction &&
    file.statements.some((node) => {
      const path = staticName(syntax, (node as ts.ImportDeclaration).moduleSpecifier);
      return path !== undefined && !isBuiltin(path) && path !== "lazyval/runtime";
    })
  );
}

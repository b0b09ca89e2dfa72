/** The ways in which some of a module can run before its first statement. */
import { isBuiltin } from "node:module";
import type ts from "typescript";
import { calleeOf, dottedName, hasModifier, labelOf, staticName } from "../../compiler/tree.js";
import type { Context } from "../context.js";

export function findHoister({ syntax, survey }: Context): string | undefined {
  for (const call of survey.calls) {
    const name = dottedName(syntax, calleeOf(syntax, call));
    if (name === "vi.hoisted" || name === "vitest.hoisted") return name.split(".")[0];
  }
  return undefined;
}

export function mayRunEarly({ syntax, survey, file }: Context): boolean {
  const listed = new Set(survey.exported.map(({ text }) => text));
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

/** The ways in which some of a module can run before its first statement. */
import { isBuiltin } from "node:module";
import type ts from "typescript";
import { calleeOf, dottedName, hasModifier, labelOf, staticName } from "../../compiler/tree.js";
import type { Context } from "../context.js";
import type { Plan } from "../plan.js";

export function findHoister(context: Context): string | undefined {
  return receiverOfHoisted(context, "hoisted");
}

export function whatRunsEarly(context: Context): Plan["runsEarly"] {
  // The factory of a mock runs while the imports load.
  if (findHoister(context) ?? receiverOfHoisted(context, "mock")) return "anything";
  return mayBeInCycle(context) ? "functions" : "nothing";
}

/** The name of Vitest's `vi`, if the file calls this method of it. */
function receiverOfHoisted({ syntax, survey }: Context, method: string): string | undefined {
  for (const call of survey.calls) {
    const name = dottedName(syntax, calleeOf(syntax, call));
    if (name === `vi.${method}` || name === `vitest.${method}`) return name.split(".")[0];
  }
  return undefined;
}

/** Whether a module that it imports could call a function that it exports. */
function mayBeInCycle({ syntax, survey, file }: Context): boolean {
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

/** The ways in which some of a module can run before its first statement. */
import { isBuiltin } from "node:module";
import type ts from "typescript";
import { calleeOf, dottedName, hasModifier, labelOf, staticName } from "../../compiler/tree.js";
import type { Context } from "../context.js";
import type { Plan } from "../plan.js";

export function planStartUp(context: Context): Pick<Plan, "hoister" | "runsEarly"> {
  const { syntax, survey } = context;
  // The factory of a mock runs while the imports load.
  const hoisted = survey.calls
    .map((call) => dottedName(syntax, calleeOf(syntax, call)) ?? "")
    .filter((name) => /^vi(test)?\.(hoisted|mock)$/.test(name));
  return {
    hoister: hoisted.find((name) => name.endsWith(".hoisted"))?.split(".")[0],
    runsEarly: hoisted.length ? "anything" : mayBeInCycle(context) ? "functions" : "nothing",
  };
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

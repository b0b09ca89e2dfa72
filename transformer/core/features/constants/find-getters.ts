/** Finds the exports that become getters, and refuses the forms that would read one only once. */
import type ts from "typescript";
import { ACCESSES, boundNames, hasModifier, labelOf } from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { Context } from "../context.js";
import { findUses, isConstant, namespaceOf, taggedAt } from "../reads/find.js";
import { planConstants } from "./find.js";
import type { ExportGetter } from "./sites.js";

export function findExportGetters(context: Context): ExportGetter[] {
  const { syntax, tagIndex, file, nodeIndex, variables, report } = context;
  const { is } = syntax;
  const exportsObject =
    tagIndex.sharedNames.size > 0 && context.isModule && context.output.exportsObject;
  if (!exportsObject) return [];

  const constants = context
    .once(planConstants)
    .filter(({ statement }) => statement.parent === file);
  const own = new Set(constants.flatMap(({ exported }) => exported));
  const getters: ExportGetter[] = constants
    .filter(({ statement }) => hasModifier(syntax, statement, "ExportKeyword"))
    .flatMap(({ declaration }) => boundNames(syntax, declaration.name))
    .map(({ text }) => ({ name: text, exportsObject }));
  const isShared = (node: Node): boolean => {
    const [tagged] = taggedAt(context, [node]);
    return !!tagged && isConstant(context, tagged) && !namespaceOf(context, tagged);
  };

  for (const name of nodeIndex.exported) {
    const { parent } = name;
    if (own.has(name.text)) {
      getters.push({ name: labelOf(syntax, parent) || "default", exportsObject });
    } else if (is(parent, "ExportSpecifier")) {
      const imported = variables.declarationOf(name);
      if (!is(imported, "ImportClause") || !isShared(imported.name!)) continue;
      const what = "In CommonJS, an export of a tagged constant's default import";
      report(
        parent,
        "unsupported",
        what,
        `Write export { default as ${parent.name.text} } from "…"`,
      );
    }
  }
  for (const node of file.statements) {
    if (is(node, "ExportAssignment") && !node.isExportEquals) {
      const value = node.expression;
      const isPath = is(value, "Identifier")
        ? !own.has(value.text)
        : is(value, ...ACCESSES) && !context.once(findUses).has(value) && isNamed(context, value);
      if (isPath && isShared(value)) {
        getters.push({ name: "default", exportsObject, passedOn: value });
      }
    } else if (is(node, "ImportEqualsDeclaration") && isShared(node.name)) {
      const what = "In CommonJS, an import alias of a tagged constant";
      report(node, "unsupported", what, "Import or export it by name");
    }
  }
  return getters;
}

function isNamed({ syntax }: Context, access: Node): boolean {
  const { argumentExpression: key } = access as Partial<ts.ElementAccessExpression>;
  return !key || syntax.is(key, "StringLiteral", "NoSubstitutionTemplateLiteral");
}

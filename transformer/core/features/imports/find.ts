/** Finds the reads of each lazy import's names, and the uses that could not wait for one. */
import type ts from "typescript";
import { IMPORTS } from "../../scope/variables.js";
import { IMPORT_STATEMENTS, specifierOf } from "../../tags/targets.js";
import {
  attributesOf,
  findAncestor,
  hasModifier,
  isTypeOnlyImport,
  labelOf,
  staticName,
} from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { Context } from "../context.js";
import { jsxFactoriesOf, namesInMetadata } from "../reads/implicit.js";
import type { LazyImport } from "./sites.js";

/** The lazy import that a declaration is part of. */
export function lazyImportOf(
  { syntax, tagIndex }: Pick<Context, "syntax" | "tagIndex">,
  declaration: Node | undefined,
): Node | undefined {
  const statement = syntax.is(declaration, ...IMPORTS)
    ? findAncestor(declaration, (node) => syntax.is(node, ...IMPORT_STATEMENTS))
    : undefined;
  return statement && tagIndex.ownTagOf(statement) && statement;
}

export function planImports(context: Context): LazyImport[] {
  const { syntax, tagIndex, file } = context;
  const statements = [...tagIndex.tagsIn(file).selfContained.keys()].filter((node) =>
    syntax.is(node, ...IMPORT_STATEMENTS),
  );
  return statements.flatMap((statement) => {
    const { nodeIndex, variables } = context;
    const specifier = staticName(syntax, specifierOf(syntax, statement)!);
    if (specifier === undefined) return [];
    const names = nodeIndex.imports.filter(
      ({ parent }) => lazyImportOf(context, parent) === statement,
    );
    const reads = names.flatMap((name) => {
      const inDefault = nodeIndex.exported.filter(
        (node) => node.text === name.text && syntax.is(node.parent, "ExportAssignment"),
      );
      const nodes = [...variables.referencesTo(name.parent), ...inDefault];
      refuseOtherUses(context, name, nodes);
      return nodes.map((node) => ({ node, name: exportTakenBy(context, name.parent) }));
    });
    return [
      {
        statement,
        specifier,
        isJson: attributesOf(syntax, statement).length > 0,
        isRequire: syntax.is(statement, "ImportEqualsDeclaration"),
        reads,
        names: [...new Set(reads.flatMap(({ name }) => name ?? []))],
        hidesRequire: !!variables.lookUp(statement, "require"),
      },
    ];
  });
}

function exportTakenBy({ syntax }: Context, declaration: Node): string | undefined {
  if (syntax.is(declaration, "ImportSpecifier")) {
    return (declaration.propertyName ?? declaration.name).text;
  }
  return syntax.is(declaration, "ImportClause") ? "default" : undefined;
}

/** TypeScript writes these uses itself, after the import has gone. */
function refuseOtherUses(context: Context, name: ts.Identifier, reads: readonly Node[]): void {
  const { syntax, nodeIndex, file, variables, report } = context;
  const { is } = syntax;
  const { text } = name;
  const apart = `Import '${text}' in a statement of its own, without the tag`;
  for (const { parent } of nodeIndex.exported.filter((node) => node.text === text)) {
    if (is(parent, "ExportSpecifier") && !parent.isTypeOnly && !parent.parent.parent.isTypeOnly) {
      report(
        parent,
        "badImport",
        `'${text}' is exported, and an export cannot load anything`,
        "Export a function that uses it, or write 'export type'",
      );
    }
  }
  for (const node of file.statements) {
    if (
      is(node, "ImportEqualsDeclaration") &&
      syntax.textOf(node.moduleReference).split(".")[0] === text
    ) {
      report(
        node,
        "badImport",
        `'${labelOf(syntax, node)}' is an alias that reads it at once`,
        "Use a const inside a function",
      );
    }
  }
  if (jsxFactoriesOf(context).includes(text)) {
    report(name, "badImport", `JSX is compiled to calls of '${text}'`, apart);
  }
  const isTypeOnly = isTypeOnlyImport(syntax, name.parent);
  for (const node of isTypeOnly ? [] : (namesInMetadata(context) as ts.Identifier[])) {
    if (variables.declarationOf(node) === name.parent) {
      report(node, "badImport", `decorator metadata reads '${text}'`, apart);
    }
  }
  if (namesConstEnum(context, reads)) {
    report(
      name,
      "badImport",
      `'${text}' leads to a const enum, which is not there at run time`,
      apart,
    );
  }
}

function namesConstEnum(context: Context, reads: readonly Node[]): boolean {
  const { syntax, checker, constEnums } = context;
  const paths = reads.flatMap((read) => {
    const names: Node[] = [];
    for (
      let node = read, name = read;
      syntax.is(node.parent, "PropertyAccessExpression", "ElementAccessExpression");
      node = node.parent
    ) {
      names.push(name);
      name = (node.parent as ts.PropertyAccessExpression).name ?? name;
    }
    const first = context.variables.declarationOf(read as ts.Identifier)!;
    return names.filter((name) =>
      constEnums.has(
        name === read ? (exportTakenBy(context, first) ?? "") : (name as ts.Identifier).text,
      ),
    );
  });
  if (!paths.length) return false;
  return checker
    .symbolsAt(paths)
    .some((symbol) =>
      (symbol ? checker.declarationsOf(symbol) : []).some(
        (node) => syntax.is(node, "EnumDeclaration") && hasModifier(syntax, node, "ConstKeyword"),
      ),
    );
}

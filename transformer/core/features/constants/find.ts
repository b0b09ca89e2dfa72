/** Decides, for each tagged `const`, who can reach it and whether it must move up. */
import type ts from "typescript";
import {
  boundNames,
  CLAUSES,
  contains,
  findAncestor,
  hasModifier,
  isAmbient,
  rootDeclaration,
} from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { Context } from "../context.js";
import { findUses } from "../reads/find.js";
import type { Constant } from "./sites.js";

export function planConstants(context: Context): Constant[] {
  const uses = context.once(findUses);
  const { syntax, tags, nodeIndex } = context;
  const { is } = syntax;
  const declarations = [...tags.keys()].filter(
    (node): node is ts.VariableDeclaration =>
      is(node, "VariableDeclaration") && !isAmbient(syntax, node),
  );
  const references = new Map<Node, Node[]>(declarations.map((declaration) => [declaration, []]));
  for (const { node, local } of uses.values()) {
    if (local) references.get(rootDeclaration(syntax, local))?.push(node);
  }
  const listed = new Map(nodeIndex.exported.toReversed().map((name) => [name.text, name]));

  const constants = declarations.map((declaration) => {
    const statement = declaration.parent.parent as ts.VariableStatement;
    const scope: Node = statement.parent;
    const reads = references.get(declaration)!;
    const tag = tags.get(declaration)!;
    const names = boundNames(syntax, declaration.name).map((name) => name.text);
    const atTop = is(scope, "SourceFile");
    const exportsAll =
      hasModifier(syntax, statement, "ExportKeyword") || (atTop && !context.isModule);
    const exported = names.filter((name) => exportsAll || (atTop && listed.has(name)));
    const exportedAbove = exported.some(
      (name) => (listed.get(name)?.pos ?? Infinity) < statement.pos,
    );

    const runsAbove = (read: Node): boolean => {
      const sibling = findAncestor(read, (node) => node.parent === scope)!;
      return sibling.pos < statement.pos || is(sibling, "FunctionDeclaration");
    };
    const inClause = is(scope, ...CLAUSES);
    return {
      declaration,
      statement,
      tag,
      exported,
      siblingReads: (is(declaration.name, "Identifier") ? [] : boundNames(syntax, declaration.name))
        .flatMap(({ parent }) => context.variables.referencesTo(parent))
        .filter((read) => contains(declaration.name, read)),
      // A jump to a later clause skips the statement, and `N.x` can stand anywhere in a namespace.
      hoisted:
        inClause ||
        exportedAbove ||
        (exported.length > 0 && is(scope, "ModuleBlock")) ||
        reads.some(runsAbove),
    };
  });

  // What a hoisted initializer may read has to be there as early as it is.
  const byScope = new Set(
    constants.filter(({ hoisted }) => hoisted).map(({ statement }) => statement.parent),
  );
  const isReadByConstant = ({ declaration, statement }: Constant): boolean =>
    references.get(declaration)!.some((read) => {
      const sibling = findAncestor(read, (node) => node.parent === statement.parent);
      return (
        is(sibling, "VariableStatement") &&
        !contains(declaration, read) &&
        tags.has(sibling.declarationList.declarations[0]!)
      );
    });
  const moving = new Set(
    constants
      .filter(
        (constant) =>
          constant.hoisted ||
          (byScope.has(constant.statement.parent) && isReadByConstant(constant)),
      )
      .map(({ statement }) => statement),
  );
  return constants.map((constant) => ({ ...constant, hoisted: moving.has(constant.statement) }));
}

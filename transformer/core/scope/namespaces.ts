/** How the blocks of a namespace or an enum merge, and which names each block then sees. */
import type ts from "typescript";
import type { Syntax } from "../typescript/syntax.js";
import {
  boundNames,
  hasModifier,
  isAmbient,
  labelOf,
  nameNodeOf,
  staticName,
} from "../typescript/tree.js";
import type { Node } from "../typescript/types.js";

export type Mergeable = ts.ModuleDeclaration | ts.EnumDeclaration;

/** False for an interface, a type alias, and a namespace that holds nothing else. */
export function isValue(syntax: Syntax, declaration: Node): boolean {
  const { is } = syntax;
  if (!is(declaration, "ModuleDeclaration")) {
    return !is(declaration, "InterfaceDeclaration", "TypeAliasDeclaration");
  }
  return statementsOf(syntax, declaration).some((statement) =>
    is(statement, "ImportEqualsDeclaration")
      ? hasModifier(syntax, statement, "ExportKeyword")
      : isValue(syntax, statement),
  );
}

/** The declarations that every block sees: an enum's members, or a namespace's exports. */
export function sharedDeclarations(syntax: Syntax, merged: Mergeable): [string, Node][] {
  return blocksOf(syntax, merged)
    .flatMap((block): readonly Node[] =>
      syntax.is(block, "EnumDeclaration") ? block.members : exportsOf(syntax, block),
    )
    .flatMap((statement) =>
      syntax.is(statement, "VariableStatement")
        ? statement.declarationList.declarations.flatMap(({ name }) =>
            boundNames(syntax, name).map(({ parent }) => parent),
          )
        : [statement],
    )
    .flatMap((declaration): [string, Node][] => {
      const name = staticName(syntax, nameNodeOf(declaration));
      return name === undefined ? [] : [[name, declaration]];
    });
}

function blocksOf<T extends Mergeable>(syntax: Syntax, block: T): T[] {
  const { parent } = block as Node;
  const outer = syntax.is(parent, "ModuleBlock") ? parent.parent : parent;
  const siblings =
    syntax.is(outer, "ModuleDeclaration") && isExported(syntax, block)
      ? blocksOf(syntax, outer).flatMap((one) => exportsOf(syntax, one))
      : syntax.childrenOf(parent);
  return siblings.filter(
    (one): one is T => one.kind === block.kind && labelOf(syntax, one) === labelOf(syntax, block),
  );
}

function exportsOf(syntax: Syntax, block: ts.ModuleDeclaration): Node[] {
  return statementsOf(syntax, block).filter((statement) => isExported(syntax, statement));
}

/** In `namespace A.B {}`, the one statement of `A` is `B`. */
function statementsOf(syntax: Syntax, { body }: ts.ModuleDeclaration): readonly Node[] {
  if (!body) return [];
  return syntax.is(body, "ModuleBlock") ? body.statements : [body];
}

function isExported(syntax: Syntax, statement: Node): boolean {
  return (
    syntax.is(statement.parent, "ModuleDeclaration") ||
    hasModifier(syntax, statement, "ExportKeyword") ||
    (!syntax.is(statement, "ImportEqualsDeclaration") && isAmbient(syntax, statement.parent))
  );
}

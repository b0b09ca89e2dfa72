/** What the imports and exports of one file stand for, given those of the files that it imports. */
import type ts from "typescript";
import type { Syntax } from "../typescript/syntax.js";
import {
  boundNames,
  findAncestor,
  hasModifier,
  labelOf,
  rootDeclaration,
} from "../typescript/tree.js";
import type { Node, SourceFile } from "../typescript/types.js";
import type { TaggedSymbol } from "./tagged-symbols.js";

export type Table = ReadonlyMap<string, TaggedSymbol>;

export interface Links {
  /** By the declaration that gives each a name in this file: its own, or an import. */
  readonly bindings: ReadonlyMap<Node, TaggedSymbol>;
  readonly exports: Table;
  /** It imports or exports a tagged symbol in a way that only types can follow. */
  readonly escapes: boolean;
}

/** `moduleAt` gives the file that a specifier names, with its exports, if any of those is tagged. */
export function linkFile(
  syntax: Syntax,
  file: SourceFile,
  own: readonly TaggedSymbol[],
  moduleAt: (specifier: string) => [string, Table] | undefined,
): Links {
  const { is } = syntax;
  const bindings = new Map<Node, TaggedSymbol>();
  const exports = new Map<string, TaggedSymbol>();
  const starred = new Map<string, TaggedSymbol>();
  /** Names that it exports itself, which hide those of an `export *`. */
  const hiding = new Set<string>();
  let escapes = false;
  const source = (specifier: Node | undefined): [string, Table] | undefined =>
    is(specifier, "StringLiteral") ? moduleAt(specifier.text) : undefined;
  const bind = (node: Node, tagged: TaggedSymbol | undefined): unknown =>
    tagged && bindings.set(node, tagged);
  const give = (name: string, tagged: TaggedSymbol | undefined): unknown =>
    tagged ? exports.set(name, tagged) : hiding.add(name);
  // Under interop, the default import of a module without one is the module itself.
  const take = ([, table]: [string, Table], name: string): TaggedSymbol | undefined => {
    escapes ||= name === "default" && !table.has(name);
    return table.get(name);
  };

  for (const tagged of own) {
    if (tagged.kind !== "module") {
      bindings.set(tagged.kind === "constant" ? tagged.declaration : tagged.holder, tagged);
    }
  }
  for (const node of file.statements) {
    if (is(node, "ImportEqualsDeclaration")) {
      const module = source((node.moduleReference as ts.ExternalModuleReference).expression);
      bind(node, module && { kind: "module", key: module[0] });
    }
    const module =
      is(node, "ImportDeclaration") && node.importClause && source(node.moduleSpecifier);
    if (!module) continue;
    const { name, namedBindings } = node.importClause!;
    if (name) bind(node.importClause!, take(module, "default"));
    if (is(namedBindings, "NamespaceImport")) {
      bind(namedBindings, { kind: "module", key: module[0] });
    } else {
      for (const element of namedBindings?.elements ?? []) {
        bind(element, take(module, (element.propertyName ?? element.name).text));
      }
    }
  }

  const topLevel = new Map<string, TaggedSymbol>();
  // A declaration file without an export list exports all that it declares.
  const exportsAll =
    file.isDeclarationFile &&
    !file.statements.some(
      (node) =>
        is(node, "ExportAssignment") || (is(node, "ExportDeclaration") && !node.moduleSpecifier),
    );
  for (const [node, tagged] of bindings) {
    const statement = findAncestor(
      rootDeclaration(syntax, node),
      (outer) => syntax.isStatement(outer) || is(outer.parent, "SourceFile"),
    )!;
    if (!is(statement.parent, "SourceFile")) continue;
    const name = labelOf(syntax, node);
    topLevel.set(name, tagged);
    if (hasModifier(syntax, statement, "DefaultKeyword")) exports.set("default", tagged);
    else if (
      hasModifier(syntax, statement, "ExportKeyword") ||
      (exportsAll && own.includes(tagged))
    ) {
      exports.set(name, tagged);
    }
  }
  for (const node of file.statements) {
    if (is(node, "ExportAssignment")) {
      const tagged = is(node.expression, "Identifier")
        ? topLevel.get(node.expression.text)
        : undefined;
      if (node.isExportEquals) escapes ||= !!tagged;
      else give("default", tagged);
    } else if (is(node, "ExportDeclaration")) {
      const { exportClause: clause, moduleSpecifier } = node;
      const module = source(moduleSpecifier);
      if (!clause) {
        for (const [name, tagged] of module?.[1] ?? []) {
          if (name !== "default") starred.set(name, tagged);
        }
      } else if (is(clause, "NamedExports")) {
        for (const { name, propertyName = name } of clause.elements) {
          give(
            name.text,
            moduleSpecifier
              ? module && take(module, propertyName.text)
              : topLevel.get(propertyName.text),
          );
        }
      } else give(clause.name.text, module && { kind: "module", key: module[0] });
    }
  }
  // Done last and only if needed: looking at every declaration is most of the work after an edit.
  for (const name of starred.size ? declaredExports(syntax, file) : []) hiding.add(name);
  for (const [name, tagged] of starred) {
    // Whether it is hidden depends on whether the other is a value.
    if (hiding.has(name) || (exports.get(name) ?? tagged) !== tagged) escapes = true;
    if (!exports.has(name)) exports.set(name, tagged);
  }
  return { bindings, exports, escapes };
}

function declaredExports(syntax: Syntax, file: SourceFile): string[] {
  return file.statements
    .filter((node) => hasModifier(syntax, node, "ExportKeyword"))
    .flatMap((node) =>
      syntax.is(node, "VariableStatement")
        ? node.declarationList.declarations.flatMap(({ name }) =>
            boundNames(syntax, name).map(({ text }) => text),
          )
        : [labelOf(syntax, node)],
    );
}

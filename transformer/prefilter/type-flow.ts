/**
 * Which files can have a value whose type comes from certain others. Importing is not enough: a file
 * passes a type on only in those of its exports whose own types are written with it, or inferred from it.
 */
import type ts from "typescript";
import type { Syntax } from "../compiler/syntax.js";
import { isJavaScriptName } from "../compiler/text.js";
import {
  ACCESSES,
  boundNames,
  FUNCTIONS,
  hasModifier,
  nameNodeOf,
  walk,
} from "../compiler/tree.js";
import type { Compiler, Node, SourceFile } from "../compiler/types.js";
import { memberNamed } from "./escapes.js";
import type { ImportGraph } from "./import-graph.js";
import { mayMention } from "./name-search.js";
import type { WalkCache } from "./walk-cache.js";

/** The exports that may carry such a type. `ALL` among them stands for any. */
type Carriers = ReadonlySet<string>;

const ALL = "*";
/** Listed among a file's exports if files that do not import it can see the type too. */
const GLOBAL = "*global";

export interface TypeDependent {
  /** Whether an export of the file may carry the type. */
  readonly passesOn: boolean;
  /** The top-level names of the file that may carry it. Undefined if the type can turn up without any. */
  readonly names: readonly string[] | undefined;
}

/** By key. */
export type TypeDependents = ReadonlyMap<string, TypeDependent>;

const SEES_ALL: TypeDependent = { passesOn: true, names: undefined };

/** The type can get into a top-level statement only by a name that carries it. */
export function mayCarry(syntax: Syntax, { names }: TypeDependent, statement: Node): boolean {
  return !names || mayMention(syntax.textOf(statement), names);
}

export function findTypeDependents(
  compiler: Compiler,
  graph: ImportGraph,
  walks: WalkCache,
  sources: readonly string[],
): TypeDependents {
  const carriers = new Map<string, Carriers>(
    sources.map((key) => [key, new Set([graph.isGlobal(key) ? GLOBAL : ALL])]),
  );
  const dependents = new Map(sources.map((key) => [key, SEES_ALL]));
  const pending = new Set(sources);
  for (const key of pending) {
    pending.delete(key);
    if (carriers.get(key)!.has(GLOBAL)) {
      return new Map(compiler.files().map((file) => [file.key, SEES_ALL]));
    }
    const names = [...carriers.get(key)!];
    for (const importer of graph.importersOf(key)) {
      const isNamed = graph.formsOf(importer, key).every((form) => form === "named");
      const { text } = compiler.find(importer)!;
      if (isNamed && !names.includes(ALL) && !mayMention(text, [...names, "default"])) continue;
      const before = carriers.get(importer) ?? new Set();
      if (sources.includes(importer)) continue;
      const carriersAt = (specifier: string): Carriers =>
        new Set(
          compiler
            .importsOf(importer)
            .flatMap((one) =>
              one.specifier === specifier ? [...(carriers.get(one.key) ?? [])] : [],
            ),
        );
      const given = compiler
        .importsOf(importer)
        .flatMap((one) =>
          carriers.has(one.key) ? [[one.specifier, ...carriers.get(one.key)!]] : [],
        );
      const file = compiler.sourceFile(importer)!;
      const [now, locals] =
        !compiler.isModule(file) || isJavaScriptName(importer)
          ? [new Set([graph.isGlobal(importer, true) ? GLOBAL : ALL])]
          : walks.of(file, ["carriers", given], () =>
              carriersIn(compiler.syntax, file, carriersAt),
            );
      const isLoaded = graph.formsOf(importer).some((form) => form.endsWith("()"));
      dependents.set(importer, { passesOn: now.size > 0, names: isLoaded ? undefined : locals });
      if ([...now].every((name) => before.has(name))) continue;
      carriers.set(importer, new Set([...before, ...now]));
      pending.add(importer);
    }
  }
  return dependents;
}

/** Nodes whose names are keys or labels, and so refer to no top-level declaration. */
const NAMING = [
  "PropertyAccessExpression",
  "PropertyAssignment",
  "PropertySignature",
  "Parameter",
] as const;

const carries = (carriers: Carriers, name: string): boolean =>
  carriers.has(name) || carriers.has(ALL);

function carriersIn(
  syntax: Syntax,
  file: SourceFile,
  carriersAt: (specifier: string) => Carriers,
): [exported: Carriers, locals: string[]] {
  const { is } = syntax;
  const exported = new Set<string>();
  /** The top-level names that carry the type: as a whole, or for a module in some of its members. */
  const locals = new Map<string, Carriers>();
  const whole = new Set([ALL]);
  const from = (specifier: Node | undefined): Carriers =>
    is(specifier, "StringLiteral") ? carriersAt(specifier.text) : new Set();
  const others: Node[] = [];

  for (const node of file.statements) {
    if (is(node, "ImportDeclaration")) {
      const source = from(node.moduleSpecifier);
      const { name, namedBindings: bindings } = (source.size && node.importClause) || {};
      if (name) locals.set(name.text, whole);
      if (is(bindings, "NamespaceImport")) locals.set(bindings.name.text, source);
      else {
        for (const { name: local, propertyName = local } of bindings?.elements ?? []) {
          if (propertyName.text === "default" || carries(source, propertyName.text)) {
            locals.set(local.text, whole);
          }
        }
      }
    } else if (is(node, "ExportDeclaration") && node.moduleSpecifier) {
      const source = from(node.moduleSpecifier);
      const { exportClause: clause } = node;
      if (!clause) for (const name of source) exported.add(name);
      else if (!is(clause, "NamedExports")) {
        if (source.size) exported.add(clause.name.text);
      } else {
        for (const { name, propertyName = name } of clause.elements) {
          if (
            carries(source, propertyName.text) ||
            (source.size && propertyName.text === "default")
          ) {
            exported.add(name.text);
          }
        }
      }
    } else others.push(node);
  }

  const isCarrying = (part: Node): boolean => {
    if (is(part, "StringLiteral", "NoSubstitutionTemplateLiteral")) {
      return (
        /^(?:CallExpression|LiteralType|ExternalModuleReference|ModuleDeclaration)$/.test(
          syntax.kindOf(part.parent),
        ) && carriersAt(part.text).size > 0
      );
    }
    const local = is(part, "Identifier") ? locals.get(part.text) : undefined;
    if (local && is(part.parent, ...NAMING) && nameNodeOf(part.parent) === part) return false;
    const member = local && memberNamed(syntax, part);
    return !!local && (member === undefined || member === "default" || carries(local, member));
  };
  const open = new Set(others);
  for (let count = -1; count !== open.size;) {
    count = open.size;
    for (const statement of open) {
      if (!shapesType(syntax, statement, isCarrying)) continue;
      open.delete(statement);
      for (const name of declaredBy(syntax, statement)) locals.set(name, whole);
    }
  }

  // A name counts as exported wherever an `export` could concern it, since several statements may declare it.
  for (const node of locals.size ? others : []) {
    if (!file.isDeclarationFile && !hasModifier(syntax, node, "ExportKeyword")) continue;
    for (const name of declaredBy(syntax, node).filter((one) => locals.has(one))) {
      exported.add(hasModifier(syntax, node, "DefaultKeyword") ? "default" : name);
    }
  }
  for (const node of others.filter((statement) => !open.has(statement))) {
    if (isAugmentation(syntax, node)) exported.add(GLOBAL);
    else if (is(node, "ExportAssignment")) exported.add(node.isExportEquals ? ALL : "default");
    else if (hasModifier(syntax, node, "DefaultKeyword")) exported.add("default");
    else if (is(node, "ExportDeclaration") && is(node.exportClause, "NamedExports")) {
      for (const { name, propertyName = name } of node.exportClause.elements) {
        if (locals.has(propertyName.text)) exported.add(name.text);
      }
    }
  }
  if (exported.size && others.some((node) => is(node, "NamespaceExportDeclaration"))) {
    exported.add(GLOBAL);
  }
  return [exported, [...locals.keys()]];
}

function isAugmentation({ is }: Syntax, node: Node): boolean {
  return (
    is(node, "ModuleDeclaration") && (is(node.name, "StringLiteral") || node.name.text === "global")
  );
}

/** Whether such a node stands where it can shape a declaration's type: not in a body or a value whose type is written out. */
function shapesType(syntax: Syntax, statement: Node, isCarrying: (part: Node) => boolean): boolean {
  let found = false;
  walk(syntax, statement, (node) => {
    const { type, body, initializer } = node.parent as Partial<
      ts.FunctionDeclaration & { initializer: Node }
    >;
    const isHidden = syntax.is(node.parent, ...FUNCTIONS)
      ? node === body
      : syntax.is(node.parent, "PropertyDeclaration", "VariableDeclaration") &&
        node === initializer;
    if (found || (type && isHidden)) return false;
    found = isCarrying(node);
    return true;
  });
  return found;
}

function declaredBy(syntax: Syntax, statement: Node): string[] {
  const { is } = syntax;
  if (is(statement, "VariableStatement")) {
    return statement.declarationList.declarations.flatMap(({ name }) =>
      boundNames(syntax, name).map(({ text }) => text),
    );
  }
  const name = nameNodeOf(statement);
  if (is(name, "Identifier")) return [name.text];
  // `f.x = …` adds to the type of `f`. Other statements can narrow any variable that they name.
  if (is(statement, "ExportDeclaration", "ExportAssignment")) return [];
  const named: string[] = [];
  walk(syntax, statement, (node) => {
    const isMember = is(node.parent, ...ACCESSES) && nameNodeOf(node.parent) === node;
    if (is(node, "Identifier") && !isMember) named.push(node.text);
  });
  return named;
}

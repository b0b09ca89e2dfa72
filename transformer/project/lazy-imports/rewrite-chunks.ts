/**
 * Rewrites a finished chunk, so that the packages behind its lazy imports load at the first read.
 * Bundlers move every import of an external to the top, and give a plugin no say in that.
 *
 *     import { parse } from "yaml";   =>   import { load as yaml$load } from "./_lazyval/…";
 *     parse(text)                     =>   (0, yaml$load().parse)(text)
 */
import MagicString from "magic-string";
import type ts from "typescript";
import { cached } from "../../core/collections.js";
import { member, quote } from "../../core/emit/code.js";
import { Names } from "../../core/emit/names.js";
import { nameOfModule } from "../../core/features/imports/lower.js";
import { indexNodes } from "../../core/scope/node-index.js";
import { Variables } from "../../core/scope/variables.js";
import type { Syntax } from "../../core/typescript/syntax.js";
import { attributesOf, contains, staticName } from "../../core/typescript/tree.js";
import type { Compiler, Node, SourceFile } from "../../core/typescript/types.js";
import { digest } from "../files/fingerprints.js";
import { type ChunkDeferral, type Deferral, packagesOf } from "./deferred-packages.js";
import { SideFolder, type SidePaths } from "./side-files.js";

export interface ChunkOutput extends ChunkDeferral {
  readonly path: string;
  readonly code: string;
  /** Without one, the chunk ends up as CommonJS, and can require a package itself. */
  readonly folder: SideFolder | undefined;
}

const KEY = /(["'`])(lazyval:packages:\w+)\1/g;
/** As Rolldown writes it in CommonJS, with or without a helper for the default export. */
const REQUIRE =
  /^(?:(?:const|let|var) [\w$]+ = )?(?:[\w$.]+\()?require\((["'])([^"']+)\1\)(?:, ?1)?\)?;$/;

/** One for all chunks, so that each package is loaded once. Builds that share `root` get different ones. */
export function bundleFolder(root: string, deferral: Deferral, extension: string): SideFolder {
  const name = `bundle-${digest([...deferral.behind]).slice(0, 8)}`;
  return new SideFolder(root, name, extension === ".mjs" ? extension : ".js");
}

/** Undefined if the chunk stays as it is. */
export function deferPackages(
  compiler: Compiler,
  deferral: Deferral,
  output: ChunkOutput,
): MagicString | undefined {
  const { behind } = deferral;
  const keys = [...output.code.matchAll(KEY)].filter(([, , key]) => behind.get(key!)?.length);
  if (!output.deferred.size && !output.needed.length && !keys.length) return undefined;
  const rewriter = new ChunkRewriter(compiler, packagesOf(deferral), output);
  rewriter.rewriteImports();
  for (const specifier of output.needed) rewriter.loadAtOnce(specifier);
  for (const { 0: literal, 2: key, index } of keys) {
    const loaders = behind.get(key!)!.map((specifier) => rewriter.loaderOf(specifier));
    rewriter.text.overwrite(index, index + literal.length, `[${loaders.join(", ")}]`);
  }
  return rewriter.text;
}

class ChunkRewriter {
  readonly text: MagicString;
  readonly #syntax: Syntax;
  readonly #file: SourceFile;
  readonly #variables: Variables;
  readonly #exported: readonly ts.Identifier[];
  readonly #names: Names;
  readonly #loaders = new Map<string, string>();

  constructor(
    { syntax, parse }: Compiler,
    private readonly packages: readonly string[],
    private readonly output: ChunkOutput,
  ) {
    this.text = new MagicString(output.code);
    this.#syntax = syntax;
    this.#file = parse("/chunk.js", output.code);
    const nodeIndex = indexNodes(syntax, this.#file);
    this.#variables = new Variables(syntax, nodeIndex);
    this.#exported = nodeIndex.exported;
    this.#names = new Names(output.code, "$");
  }

  rewriteImports(): void {
    const syntax = this.#syntax;
    for (const statement of this.#file.statements) {
      if (syntax.is(statement, "ImportDeclaration")) this.#rewriteImport(statement);
      else if (this.output.deferred.has(REQUIRE.exec(syntax.textOf(statement))?.[2] ?? "")) {
        this.#rewriteRequire(statement);
      }
    }
  }

  /** Imports a package after the chunk's first imports, and hands it to the chunks that put it off. */
  loadAtOnce(specifier: string): void {
    const syntax = this.#syntax;
    const statements = [...this.#file.statements];
    const isImport = (node: Node | undefined): boolean =>
      !!node && (syntax.is(node, "ImportDeclaration") || REQUIRE.test(syntax.textOf(node)));
    const last = statements.find((node, at) => isImport(node) && !isImport(statements[at + 1]));
    const side = this.#sideFileOf(specifier, []);
    const name = this.#names.fresh(`${nameOfModule(specifier)}$namespace`);
    const code = side
      ? `import { namespace as ${name} } from ${quote(side.shim)}; ${this.loaderOf(specifier)}(() => ${name});`
      : `require(${quote(specifier)});`;
    if (last) this.text.appendRight(last.end, `\n${code}`);
  }

  /** The function that gives a package's exports. It is declared before `statement`, or else at the foot. */
  loaderOf(specifier: string, statement?: Node): string {
    return cached(this.#loaders, specifier, () => {
      const name = this.#names.fresh(`${nameOfModule(specifier)}$load`);
      const side = this.#sideFileOf(specifier, []);
      const code = side
        ? `import { load as ${name} } from ${quote(side.loader)};`
        : memoized(name, `const $module = require(${quote(specifier)});`, "$module");
      this.#declare(code, statement ?? this.#file.statements.at(-1)!);
      return name;
    });
  }

  #declare(code: string, near: Node): void {
    const isFoot = !this.#syntax.is(near, "ImportDeclaration");
    this.text.appendLeft(
      isFoot ? near.end : this.#syntax.spanOf(near).start,
      isFoot ? `\n${code}` : code,
    );
  }

  #sideFileOf(specifier: string, names: readonly string[]): SidePaths | undefined {
    const imported = { specifier, names, isJson: specifier.endsWith(".json") };
    return this.output.folder?.add(this.output.path, this.packages.indexOf(specifier), imported);
  }

  #rewriteImport(statement: ts.ImportDeclaration): void {
    const syntax = this.#syntax;
    const specifier = staticName(syntax, statement.moduleSpecifier)!;
    const bindings = bindingsOf(syntax, statement);
    const isPassedOn = bindings.some(({ local }) => this.#isExported(local));
    const isPlain = attributesOf(syntax, statement).length === Number(specifier.endsWith(".json"));
    if (!this.output.deferred.has(specifier) || isPassedOn || !isPlain) return;

    const loader = this.loaderOf(specifier, statement);
    this.#sideFileOf(
      specifier,
      bindings.flatMap(({ name }) => name ?? []),
    );
    for (const { declaration, name } of bindings) {
      const needsInterop = !this.output.folder && (name ?? "default") === "default";
      const module = `${needsInterop ? this.#interopOf(loader, statement) : loader}()`;
      this.#replaceReads(declaration, `(0, ${module}${name === undefined ? "" : member(name)})`);
    }
    this.text.remove(syntax.spanOf(statement).start, statement.end);
  }

  /** tsup makes CommonJS of such a chunk, and would have given an import this view. */
  #interopOf(loader: string, statement: Node): string {
    return cached(this.#loaders, `${loader}()`, () => {
      const name = this.#names.fresh(`${loader}Namespace`);
      const view = "$all?.__esModule ? $all : { ...$all, default: $all }";
      this.#declare(
        memoized(name, `const $all = ${loader}(), $view = ${view};`, "$view"),
        statement,
      );
      return name;
    });
  }

  /** The statements that bind the package become the body of a function. */
  #rewriteRequire(statement: Node): void {
    const syntax = this.#syntax;
    const remove = (node: Node): unknown => this.text.remove(syntax.spanOf(node).start, node.end);
    if (!syntax.is(statement, "VariableStatement")) return void remove(statement);
    const declaration = statement.declarationList.declarations[0]!;
    const local = syntax.textOf(declaration.name);
    // Such as `yaml = __toESM(yaml);`
    const conversions = this.#variables
      .assignmentsTo(declaration)
      .map(({ parent }) => parent.parent);
    if (this.#isExported(local) || conversions.some(({ parent }) => parent !== this.#file)) return;
    const name = this.#names.fresh(`${local}$module`);
    const body = [statement, ...conversions].map((node) => syntax.textOf(node)).join(" ");
    this.text.update(syntax.spanOf(statement).start, statement.end, memoized(name, body, local));
    conversions.forEach(remove);
    this.#replaceReads(declaration, `(0, ${name}())`, conversions);
  }

  /** An export cannot load anything. */
  #isExported(local: string): boolean {
    return this.#exported.some(({ text }) => text === local);
  }

  #replaceReads(declaration: Node, value: string, apartFrom: readonly Node[] = []): void {
    for (const read of this.#variables.referencesTo(declaration)) {
      if (apartFrom.some((node) => contains(node, read))) continue;
      const key = this.#syntax.is(read.parent, "ShorthandPropertyAssignment")
        ? `${read.text}: `
        : "";
      this.text.update(this.#syntax.spanOf(read).start, read.end, key + value);
    }
  }
}

function memoized(name: string, statements: string, result: string): string {
  return `function ${name}() { ${statements} ${name} = () => ${result}; return ${result}; }`;
}

/** `name` is the export that each takes, unless it takes the whole module. */
function bindingsOf(
  syntax: Syntax,
  { importClause }: ts.ImportDeclaration,
): { declaration: Node; local: string; name: string | undefined }[] {
  const named = importClause?.namedBindings;
  const listed = syntax.is(named, "NamedImports")
    ? (syntax.childrenOf(named) as ts.ImportSpecifier[])
    : [];
  const whole = syntax.is(named, "NamespaceImport") ? [named as ts.NamespaceImport] : [];
  return [
    ...(importClause?.name
      ? [{ declaration: importClause, local: importClause.name.text, name: "default" }]
      : []),
    ...whole.map((one) => ({ declaration: one, local: one.name.text, name: undefined })),
    ...listed.map((one) => ({
      declaration: one,
      local: one.name.text,
      name: (one.propertyName ?? one.name).text,
    })),
  ];
}

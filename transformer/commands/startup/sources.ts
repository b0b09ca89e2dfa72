/** The source behind each of the project's modules, and the places in it where a tag could go. */
import { append, cached } from "../../core/collections.js";
import { filesUnder, isDeclarationName, isInPackage } from "../../core/files.js";
import { specifierOf } from "../../core/tags/targets.js";
import { specifiersIn } from "../../core/typescript/specifiers.js";
import { hasModifier, staticName } from "../../core/typescript/tree.js";
import type { Node } from "../../core/typescript/types.js";
import { Outline, type Use } from "../../project/profiling/outline.js";
import type { Session } from "../../project/sessions/session.js";
import { toJavaScript } from "../../project/sessions/to-javascript.js";

/** Where a tag would stand. */
export interface Place {
  readonly fileName: string;
  readonly position: number;
  /** From 1. */
  readonly line: number;
}

const stepsOf = (path: string): string[] => path.replace(/\.[cm]?[jt]sx?$/, "").split("/");

export function sourcesUnder(root: string): string[] {
  return filesUnder(root, "**/*.{ts,tsx,mts,cts}").filter((name) => !isDeclarationName(name));
}

/**
 * A compiler keeps the layout of the sources under another folder. So each module takes the source with
 * its name whose pair of folders fits most modules, which needs neither a source map nor the build's config.
 */
export function matchSources(
  modules: readonly string[],
  sources: readonly string[],
): Map<string, string> {
  const byName = new Map<string, string[]>();
  for (const source of sources) cached(byName, stepsOf(source).at(-1)!, () => []).push(source);
  const votes = new Map<string, number>();
  const options = modules.map((module) =>
    (byName.get(stepsOf(module).at(-1)!) ?? []).map((source) => {
      const [from, to] = [stepsOf(source), stepsOf(module)];
      while (from.length && from.at(-1) === to.at(-1)) [from, to].forEach((steps) => steps.pop());
      const folders = `${from.join("/")}\n${to.join("/")}`;
      votes.set(folders, (votes.get(folders) ?? 0) + 1);
      return { module, source, folders };
    }),
  );
  const rank = ({ module, source, folders }: (typeof options)[0][0]): number =>
    source === module
      ? modules.length + 1
      : votes.get(folders)! + (/\/src\n/.test(folders) ? 0.5 : 0) - folders.length / 1e4;
  const matches = new Map<string, string>();
  // A script in `bin` often has the name of the output that it starts, so a source serves only one module.
  const taken = new Set<string>();
  for (const { module, source } of options.flat().sort((a, b) => rank(b) - rank(a))) {
    if (matches.has(module) || taken.has(source)) continue;
    matches.set(module, source);
    taken.add(source);
  }
  return matches;
}

/** The same with and without `rewriteRelativeImportExtensions`. */
export function stemOf(specifier: string): string {
  return specifier.startsWith(".") ? specifier.replace(/\.[cm]?[jt]sx?$/, "") : specifier;
}

/** An `export … from`, or the export of something imported. */
export interface Reexport {
  readonly specifier: string;
  readonly place: Place;
  /** By the name that each gets here, the one that it has there. Undefined for `export *`. */
  readonly names: ReadonlyMap<string, string> | undefined;
}

export class Source {
  /** The imports that could take a tag, by `stemOf` their specifier. */
  readonly imports = new Map<string, Place[]>();
  /** The same for those that have one, and those that are there for their effect alone. */
  readonly lazy = new Map<string, Place>();
  readonly bare = new Map<string, Place>();
  readonly reexports: Reexport[] = [];
  readonly constants = new Map<string, Place>();
  /** Every specifier of an import or export that is not marked as one of types, by its stem. */
  readonly specifiers = new Map<string, string>();
  readonly outline: Outline;
  #kept: Set<string> | undefined;

  constructor(
    private readonly session: Session,
    readonly fileName: string,
  ) {
    const file = session.parse(fileName);
    const { syntax } = session.pipeline.compiler;
    const { is } = syntax;
    this.outline = new Outline(syntax, file);
    for (const node of file.statements) {
      if (/^(?:import|export)\s+type\s/.test(syntax.textOf(node))) continue;
      const literal = is(node, "ExportDeclaration")
        ? node.moduleSpecifier
        : specifierOf(syntax, node);
      const place = this.placeOf(literal ?? node);
      const specifier = staticName(syntax, literal) ?? "";
      const stem = stemOf(specifier);
      if (literal) this.specifiers.set(stem, specifier);
      if (literal && is(node, "ExportDeclaration")) {
        const clause = node.exportClause;
        const names = is(clause, "NamedExports")
          ? clause.elements.map(
              ({ name, propertyName = name }) => [name.text, propertyName.text] as const,
            )
          : clause && [[clause.name.text, "*"] as const];
        this.reexports.push({ specifier, place, names: names && new Map(names) });
      } else if (this.#isTagged(literal ?? node)) {
        if (literal) this.lazy.set(stem, place);
      } else if (is(node, "ImportDeclaration") && !node.importClause) {
        this.bare.set(stem, place);
      } else if (literal && !hasModifier(syntax, node, "ExportKeyword")) {
        append(this.imports, stem, place);
      } else if (
        is(node, "VariableStatement") &&
        syntax.declarationKeyword(node.declarationList) === "const"
      ) {
        const [only, other] = node.declarationList.declarations;
        if (!other && is(only?.name, "Identifier")) this.constants.set(only.name.text, place);
      }
    }
  }

  placeOf(node: Node): Place {
    const { outline, fileName } = this;
    return { fileName, position: outline.syntax.spanOf(node).start, line: outline.lineOf(node) };
  }

  #isTagged(node: Node): boolean {
    const { file, syntax } = this.outline;
    return /@(?:lazy|byName)\b/.test(file.text.slice(node.pos, syntax.spanOf(node).start));
  }

  /** Where it imports a module or exports from it, in whatever way. */
  placeOfImport(specifier: string): Place | undefined {
    const stem = stemOf(specifier);
    return (
      this.imports.get(stem)?.[0] ??
      this.lazy.get(stem) ??
      this.bare.get(stem) ??
      this.reexportsOf(specifier)[0]?.place
    );
  }

  reexportsOf(specifier: string): Reexport[] {
    return this.reexports.filter((one) => stemOf(one.specifier) === stemOf(specifier));
  }

  /** The use here that one in the compiled module comes from. */
  origin(compiled: Outline, use: Use): Use | undefined {
    const isLike = (other: Use): boolean =>
      other.name === use.name && stemOf(other.specifier ?? "") === stemOf(use.specifier ?? "");
    const [theirs, ours] = [compiled.uses.filter(isLike), this.outline.uses.filter(isLike)];
    return theirs.length === ours.length ? ours[theirs.indexOf(use)] : undefined;
  }

  /** The source that a specifier leads to. Undefined for a package. */
  resolve(specifier: string): string | undefined {
    const found = this.session.project.resolve(specifier, this.fileName);
    return found && !isDeclarationName(found) && !isInPackage(found) ? found : undefined;
  }

  /** Whether an import is still there when the types are gone. */
  keeps(specifier: string): boolean {
    this.#kept ??= new Set(
      specifiersIn(toJavaScript(this.session, this.fileName, undefined, "esm").code).map(
        ({ text }) => stemOf(text),
      ),
    );
    return this.#kept.has(stemOf(specifier));
  }
}

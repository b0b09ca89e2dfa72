/** The source behind each of the project's modules, and the places in it where a tag could go. */
import { cached } from "../../core/collections.js";
import { filesUnder, isDeclarationName } from "../../core/files.js";
import { specifierOf } from "../../core/tags/targets.js";
import { hasModifier, staticName } from "../../core/typescript/tree.js";
import type { Node } from "../../core/typescript/types.js";
import { toJavaScript } from "../../project/sessions/to-javascript.js";
import type { Workspace } from "../../project/sessions/workspace.js";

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

export class Source {
  /** The imports that could take a tag, by `stemOf` their specifier. */
  readonly imports = new Map<string, Place[]>();
  /** The modules that it imports for their effect alone, and those that it exports from. */
  readonly bare = new Set<string>();
  readonly passedOn = new Set<string>();
  readonly constants = new Map<string, Place>();

  constructor(
    private readonly workspace: Workspace,
    readonly fileName: string,
  ) {
    const session = workspace.ownerOf(fileName);
    const file = session.parse(fileName);
    const { syntax } = session.pipeline.compiler;
    const { is } = syntax;
    const placeOf = (node: Node): Place => {
      const { start } = syntax.spanOf(node);
      return {
        fileName,
        position: start,
        line: file.getLineAndCharacterOfPosition(start).line + 1,
      };
    };
    for (const node of file.statements) {
      const specifier = specifierOf(syntax, node);
      const target = specifier ?? node;
      const isTagged = /@(?:lazy|byName)\b/.test(
        file.text.slice(target.pos, syntax.spanOf(target).start),
      );
      if (isTagged || /^(?:import|export)\s+type\s/.test(syntax.textOf(node))) continue;
      if (is(node, "ExportDeclaration") && node.moduleSpecifier) {
        this.passedOn.add(stemOf(staticName(syntax, node.moduleSpecifier)!));
      } else if (specifier) {
        const stem = stemOf(staticName(syntax, specifier) ?? "");
        if (is(node, "ImportDeclaration") && !node.importClause) this.bare.add(stem);
        else if (!hasModifier(syntax, node, "ExportKeyword")) {
          cached(this.imports, stem, () => []).push(placeOf(specifier));
        }
      } else if (
        is(node, "VariableStatement") &&
        syntax.declarationKeyword(node.declarationList) === "const"
      ) {
        const [only, other] = node.declarationList.declarations;
        if (!other && is(only?.name, "Identifier")) {
          this.constants.set(only.name.text, placeOf(node));
        }
      }
    }
  }

  /** Whether the output has taken in the files that the source imports. */
  isBundledIn(output: string): boolean {
    const namesOf = (code: string): string[] =>
      [...code.matchAll(/\b(?:from|import|require\()\s*["'](\.[^"']*)["']/g)].map(([, path]) =>
        stemOf(path!),
      );
    const own = [...this.imports.keys(), ...this.passedOn, ...this.bare].filter((stem) =>
      stem.startsWith("."),
    );
    const kept = new Set(namesOf(output));
    if (!own.length || own.some((stem) => kept.has(stem))) return false;
    // Imports of types are gone from any output.
    const { code } = toJavaScript(
      this.workspace.ownerOf(this.fileName),
      this.fileName,
      undefined,
      "esm",
    );
    return namesOf(code).some((stem) => own.includes(stem));
  }
}

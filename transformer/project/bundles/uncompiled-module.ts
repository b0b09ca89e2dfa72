/** Modules of a bundle that are not files of the program, and that may import a tagged constant. */
import { UserError } from "../../core/diagnostics/problems.js";
import type { Output } from "../../core/emit/pieces.js";
import { isJavaScriptName } from "../../core/files.js";
import { mayMention } from "../../core/prefilter/name-search.js";
import { specifiersIn } from "../../core/typescript/specifiers.js";
import { digest } from "../files/fingerprints.js";
import type { Session } from "../sessions/session.js";
import { standInFor } from "../sessions/virtual-files.js";

export class ForeignModule {
  /** The files of the program that it imports, and whether it names what it takes from each. */
  readonly #imports: { fileName: string; isNamed: boolean }[];
  readonly #standIn: string;
  readonly #seen: string;

  /** `code` is JavaScript or TypeScript, whatever the file on disk holds. */
  constructor(
    readonly session: Session,
    readonly fileName: string,
    query: string,
    private readonly code: string,
  ) {
    const { project } = session;
    this.#imports = specifiersIn(code).flatMap(({ text, form }) => {
      const found = project.resolve(text, fileName);
      const isTyped =
        found && !found.endsWith(".json") && (project.allowsJs || !isJavaScriptName(found));
      return isTyped ? [{ fileName: found, isNamed: form === "named" }] : [];
    });
    session.include(this.imports);
    this.#standIn = standInFor(
      fileName,
      "imports",
      query && digest(query),
      isJavaScriptName(fileName),
    );
    this.#seen = this.#constants().join();
  }

  get imports(): string[] {
    return this.#imports.map(({ fileName }) => fileName);
  }

  /** Whether the tagged constants that it may read are no longer the same. */
  isStale(): boolean {
    return this.#seen !== this.#constants().join();
  }

  /** Undefined if it reads no tagged constant. */
  lower(): Output | undefined {
    if (!this.#seen) return undefined;
    this.session.supply(this.#standIn, this.code);
    return this.session.lower(this.#standIn, () => {});
  }

  /** Throws if it reads one, or with `mayHideReads`, if it so much as imports one. */
  refuseReads(mayHideReads = false): void {
    if (!this.#seen) return;
    const lowered = this.lower();
    const { key } = this.session.find(this.#standIn);
    const { bindings } = this.session.pipeline.analysis.prefilter.visibilityOf(key);
    if (
      !lowered &&
      !(mayHideReads && [...bindings.values()].some(({ kind }) => kind !== "function"))
    ) {
      return;
    }
    const fix = isJavaScriptName(this.fileName)
      ? 'Set "allowJs" in tsconfig.json'
      : "Export a @lazy function in place of the constant";
    throw UserError.of(
      "foreignSource",
      `${this.fileName} reads a tagged constant (${this.#seen}), but is not in the TypeScript program`,
      fix,
    );
  }

  #constants(): string[] {
    if (!this.#imports.length) return [];
    const { compiler, analysis } = this.session.pipeline;
    if (!analysis.tagIndex.sharedNames.size) return [];
    return this.#imports.flatMap(({ fileName, isNamed }) => {
      const key = compiler.find(fileName)?.key;
      const names = key ? analysis.prefilter.constantsExportedBy(key) : [];
      return names.filter((name) => !isNamed || mayMention(this.code, [name]));
    });
  }
}

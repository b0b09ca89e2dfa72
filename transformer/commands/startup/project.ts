/** The project's own modules, as the runs of the commands have shown them. */
import { existsSync } from "node:fs";
import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { cached } from "../../core/collections.js";
import { readSource } from "../../core/files.js";
import type { Compiler } from "../../core/typescript/types.js";
import { SIDE_FOLDER } from "../../project/lazy-imports/side-files.js";
import { probeCalls } from "../../project/profiling/instrument.js";
import { Outline } from "../../project/profiling/outline.js";
import type { BundledImport, BundleRecord } from "../../project/profiling/profiled-build.js";
import type { Workspace } from "../../project/sessions/workspace.js";
import { pathOf } from "../../project/set-up/draft.js";
import { isUnder } from "./bundles.js";
import type { Probing } from "./runner.js";
import { matchSources, type Place, Source, sourcesUnder, stemOf } from "./sources.js";
import { packageOf, type Trace } from "./trace.js";

export class Project {
  /** By module. JavaScript that lazyval does not compile has an outline and no source. */
  readonly sources = new Map<string, Source>();
  readonly #texts: Readonly<Record<string, string>>;
  readonly #outlines = new Map<string, Outline | undefined>();
  readonly #parsed = new Map<string, Source>();

  /** With the record of a bundle, the traces are those of its instrumented build. */
  constructor(
    readonly workspace: Workspace,
    readonly root: string,
    private readonly traces: readonly Trace[],
    readonly bundle?: BundleRecord,
  ) {
    const files = traces.flatMap(({ texts }) => Object.entries(texts));
    const chunks = new Set(traces.flatMap(({ bundled }) => Object.values(bundled)));
    const own = files.filter(([module]) => !chunks.has(module) && !this.isChunk(module));
    this.#texts = { ...Object.fromEntries(own), ...bundle?.texts };
    const matches = bundle
      ? new Map(
          Object.keys(bundle.texts).flatMap((name) =>
            workspace.sessionFor(name) ? [[name, name]] : [],
          ),
        )
      : matchSources(Object.keys(this.#texts), sourcesUnder(root));
    for (const fileName of matches.values()) workspace.ownerOf(fileName).include([fileName]);
    for (const [module, fileName] of matches) this.sources.set(module, this.sourceAt(fileName));
  }

  get compiler(): Compiler {
    const [source] = this.sources.values();
    return this.workspace.ownerOf(source?.fileName ?? `${this.root}/package.json`).pipeline
      .compiler;
  }

  /** Any source, whether a command loads it or not. */
  sourceAt(fileName: string): Source {
    return cached(
      this.#parsed,
      fileName,
      () => new Source(this.workspace.ownerOf(fileName), fileName),
    );
  }

  /** Of the code that ran. Undefined for a module that is not the project's. */
  outlineOf(module: string): Outline | undefined {
    return cached(this.#outlines, module, () => {
      const [text, source] = [this.#texts[module], this.sources.get(module)];
      if (text === undefined || module.endsWith(".json")) return undefined;
      if (this.bundle && text === source?.outline.file.text) return source.outline;
      const { syntax, parse } = this.compiler;
      return new Outline(syntax, parse(this.bundle?.texts[module] ? module : "/outline.js", text));
    });
  }

  /** What the probe needs to see reads and constants. A bundle has its calls already. */
  get probing(): Probing {
    const insertions = Object.entries(this.#texts).flatMap(([module, { length }]) => {
      const outline = this.bundle?.texts[module] === undefined && this.outlineOf(module);
      return outline ? [[module, { length, pieces: probeCalls(module, outline) }] as const] : [];
    });
    return { insertions: Object.fromEntries(insertions) };
  }

  /** A file of the bundle. */
  isChunk(module: string): boolean {
    const { bundle } = this;
    return !!bundle && isUnder(bundle.folders, module) && !(module in bundle.texts);
  }

  /** The sources are what the commands load, through `lazyval/register`. */
  get runsSources(): boolean {
    return !this.bundle && [...this.sources].some(([module, { fileName }]) => module === fileName);
  }

  /** A module that seems to be a bundle, unless most have a source and import what that imports. */
  findBundle(): string | undefined {
    const loaded = new Set([...this.sources.values()].map(({ fileName }) => fileName));
    const edges = this.traces.flatMap((trace) => trace.edges);
    const hasTakenIn = (module: string, source: Source): boolean =>
      [...source.specifiers].some(([stem, specifier]) => {
        if (
          isBuiltin(specifier) ||
          edges.some((edge) => edge.from === module && stemOf(edge.specifier) === stem)
        ) {
          return false;
        }
        const target = source.resolve(specifier);
        if (!source.lazy.has(stem)) return !loaded.has(target!) && source.keeps(specifier);
        if (!target) {
          return ![SIDE_FOLDER, `require("${specifier}")`].some((text) =>
            this.#texts[module]!.includes(text),
          );
        }
        const beside = posix.join(module, posix.relative(source.fileName, target));
        return !existsSync(beside.replace(/\.[cm]?[jt]sx?$/, posix.extname(module)));
      });
    const bundles = [...this.sources].filter(
      ([module, source]) => module !== source.fileName && hasTakenIn(module, source),
    );
    // One file among many may only have lost its import of a const enum.
    const isBundled = bundles.length * 2 >= this.sources.size;
    return isBundled ? (bundles[0]?.[0] ?? Object.keys(this.#texts).at(-1)) : undefined;
  }

  /** esbuild lists an import of mere types as an external one. */
  isKept({ from, specifier }: BundledImport): boolean {
    const source = this.sources.get(from);
    const isUnused =
      !!source?.imports.has(stemOf(specifier)) &&
      !source.outline.uses.some((use) => use.specifier === specifier);
    return !isUnused || source!.keeps(specifier);
  }

  /** Where a module of the project's imports another. */
  placeOfImport(module: string, specifier: string): Place | undefined {
    if (this.sources.has(module)) return this.sources.get(module)!.placeOfImport(specifier);
    const outline = this.outlineOf(module);
    const statement = outline?.imports.get(specifier);
    return (
      statement && { fileName: module, position: statement.pos, line: outline!.lineOf(statement) }
    );
  }

  textOf(module: string): string {
    return this.#texts[module] ?? readSource(module) ?? "";
  }

  /** As a reader knows it: a package, or the source of a file. */
  nameOf(module: string): string {
    const name = this.sources.get(module)?.fileName ?? packageOf(this.root, module);
    return /^(?:\/|\w:\/)/.test(name) ? pathOf(name) : name;
  }
}

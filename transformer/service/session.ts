/** One tsconfig's program and lowered files, kept across modules and rebuilds. */
import { createCatalogCache } from "../analyze/tags/catalog.js";
import type { Output } from "../apply/pieces.js";
import { applyToText } from "../apply/text.js";
import { ChangeTracker } from "../analyze/graph/changes.js";
import type { Project, SourceFile } from "../compiler/types.js";
import { UserError } from "../errors.js";
import type { Options } from "../options.js";
import { type Overrides, Pipeline } from "../pipeline.js";
import { formatProblems } from "./frames.js";
import { stampOf } from "./stamps.js";

/** Shows the formatted warnings of a file in the way of the host. */
export type Warn = (text: string) => void;

export class Session {
  readonly #cache = createCatalogCache();
  readonly #extraRoots = new Set<string>();
  #tracker = new ChangeTracker();
  #pipeline: Pipeline | undefined;
  /** Keys of the files whose plans may have changed since they were last looked at. */
  readonly #suspects = new Set<string>();
  /** What each file was planned as when a host took it, by key. */
  readonly #served = new Map<string, { fileName: string; plan: string }>();
  /** The warnings that were last shown for each file. */
  readonly #warned = new Map<string, string>();
  /** When each file of the program, and each tsconfig, was last seen to change. */
  readonly #stamps = new Map<string, string | undefined>();

  constructor(
    readonly project: Project,
    private readonly readOptions: () => Options,
    private readonly overrides: Overrides,
  ) {
    this.#watch(project.configFiles);
  }

  get watchedFiles(): string[] {
    return [...this.#stamps.keys()].filter((fileName) => !fileName.includes("/node_modules/"));
  }

  /** Whether the file is in the program as it was last built. */
  has(fileName: string): boolean {
    return this.#stamps.has(fileName);
  }

  open(fileName: string): { pipeline: Pipeline; file: SourceFile } {
    let file =
      this.#pipeline || this.has(fileName) || this.project.fileNames.includes(fileName)
        ? this.#current().compiler.sourceFile(fileName)
        : undefined;
    if (!file) {
      this.#extraRoots.add(fileName);
      this.#pipeline = undefined;
      file = this.#current().compiler.sourceFile(fileName);
    }
    if (!file) {
      throw UserError.of(
        "foreignSource",
        `TypeScript cannot read ${fileName}`,
        "Check that the file exists",
      );
    }
    return { pipeline: this.#current(), file };
  }

  /** Undefined if the file needs no change. Throws if it has errors. */
  lower(fileName: string, warn: Warn): Output | undefined {
    const { pipeline, file } = this.open(fileName);
    const key = pipeline.compiler.keyOf(file);
    this.#served.set(key, { fileName, plan: pipeline.fingerprint(file) });
    this.#suspects.delete(key);
    for (const other of [file, ...this.#unseenDependencies(pipeline, file)]) {
      const warnings = formatProblems(other, pipeline.warnings(other));
      if (warnings && this.#warned.get(other.fileName) !== warnings) warn(warnings);
      this.#warned.set(other.fileName, warnings);
      const problems = pipeline.problems(other);
      if (problems.length) throw new UserError(problems[0]!, formatProblems(other, problems));
    }
    const rewrites = pipeline.rewrites(file);
    return rewrites && applyToText(pipeline.compiler.syntax, file, rewrites);
  }

  /** The files whose change can change how a file is lowered. Of packages, only those with tags. */
  dependenciesOf(fileName: string): string[] {
    const { pipeline, file } = this.open(fileName);
    const { compiler, analysis } = pipeline;
    const isWatched = (key: string): boolean =>
      !key.includes("/node_modules/") || analysis.catalog.files.has(key);
    const keys = analysis.graph.dependenciesOf(compiler.keyOf(file), isWatched);
    return [...this.project.configFiles, ...keys.map((key) => compiler.sourceFile(key)!.fileName)];
  }

  /** Takes in changes on disk to the given files, or to any. */
  refresh(fileNames: readonly string[] = [...this.#stamps.keys()], filesAdded = false): void {
    const edited = fileNames.filter(
      (name) => this.#stamps.has(name) && this.#stamps.get(name) !== stampOf(name),
    );
    for (const name of edited) this.#stamps.set(name, stampOf(name));
    const removed = edited.filter((name) => !this.#stamps.get(name));
    for (const name of removed) this.#extraRoots.delete(name);
    const isReconfigured = edited.some((name) => this.project.configFiles.includes(name));
    if (isReconfigured) this.#tracker = new ChangeTracker();
    if (!edited.length && !filesAdded) return;
    this.#pipeline = undefined;
    this.project.invalidate(edited, filesAdded || isReconfigured || removed.length > 0);
    this.#watch(this.project.configFiles);
  }

  /** The files that a host has taken, and that would now be lowered differently. */
  findStale(): string[] {
    if (!this.#served.size) return [];
    const pipeline = this.#current();
    const stale = [...this.#suspects].flatMap((key) => {
      const served = this.#served.get(key);
      const file = served && pipeline.compiler.sourceFile(served.fileName);
      return file && pipeline.fingerprint(file) !== served.plan && this.#served.delete(key)
        ? [served.fileName]
        : [];
    });
    this.#suspects.clear();
    return stale;
  }

  /** A host never sees a file that is imported only for its types, but a misspelt tag there matters. */
  #unseenDependencies(
    { compiler, analysis: { catalog, graph } }: Pipeline,
    file: SourceFile,
  ): SourceFile[] {
    const wrong = catalog.filesInDoubt.filter((other) => !compiler.isDependency(other));
    if (!wrong.length) return [];
    const keys = graph.dependenciesOf(
      compiler.keyOf(file),
      (key) => !key.includes("/node_modules/"),
    );
    return wrong.filter((other) => keys.includes(compiler.keyOf(other)));
  }

  #current(): Pipeline {
    if (this.#pipeline) return this.#pipeline;
    const options = this.readOptions();
    const compiler = this.project.compile([...this.#extraRoots]);
    this.#watch(compiler.files().map(({ fileName }) => fileName));
    this.#pipeline = new Pipeline(compiler, options, this.#cache, this.overrides);
    for (const key of this.#tracker.advance(this.#pipeline)) this.#suspects.add(key);
    return this.#pipeline;
  }

  #watch(fileNames: readonly string[]): void {
    for (const name of fileNames) {
      if (!this.#stamps.has(name)) this.#stamps.set(name, stampOf(name));
    }
  }
}

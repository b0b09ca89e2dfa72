/** One tsconfig's program and lowered files, kept across modules and rebuilds. */
import { dirname } from "node:path";
import { createAnalysisCache } from "../../core/analysis/cache.js";
import { cached } from "../../core/collections.js";
import { type Problem, UserError } from "../../core/diagnostics/problems.js";
import type { Output } from "../../core/emit/pieces.js";
import { applyToText } from "../../core/emit/text.js";
import { isInPackage } from "../../core/files.js";
import type { Options } from "../../core/options.js";
import { type Overrides, Pipeline } from "../../core/pipeline.js";
import type { FileText, SourceFile } from "../../core/typescript/types.js";
import { Project } from "../compilers/project.js";
import { stampOf } from "../files/fingerprints.js";
import type { Notes } from "../reports/build-notes.js";
import { formatProblems } from "../reports/code-frames.js";
import { recordCompiled } from "../reports/compile-log.js";
import { ChangeTracker } from "./change-tracker.js";
import { InputFinder, type Inputs } from "./inputs.js";
import { similarFiles } from "./similar-files.js";
import { originOf, passOf } from "./virtual-files.js";

/** Shows the formatted warnings of a file in the way of the host. */
export type Warn = (text: string) => void;

/** Whom a session tells of its work. */
export interface Reporting {
  /** The tool that takes the lowered files, if there is one. */
  readonly host?: string;
  readonly notes?: Notes;
}

export class Session {
  readonly #cache = createAnalysisCache();
  readonly #extraRoots = new Set<string>();
  readonly #overlays = new Map<string, string>();
  #tracker = new ChangeTracker();
  #pipeline: Pipeline | undefined;
  #inputs: InputFinder | undefined;
  #isCurrent = false;
  /** Keys of the files whose plans may have changed since they were last looked at. */
  readonly #suspects = new Set<string>();
  /** What each file was planned as when a host took it, by key. */
  readonly #served = new Map<string, string>();
  /** The warnings that were last shown for each file. */
  readonly #warned = new Map<string, string>();
  /** When each path that the program depends on was last seen to change. */
  readonly #stamps = new Map<string, string | undefined>();
  #watchedFiles: string[] | undefined;
  readonly #roots = new WeakMap<readonly string[], Set<string>>();

  constructor(
    readonly project: Project,
    private readonly readOptions: () => Options,
    private readonly overrides: Overrides,
    private readonly reporting: Reporting,
  ) {
    this.#watch(project.configFiles);
  }

  /** The same array until one of them changes. */
  get watchedFiles(): readonly string[] {
    return (this.#watchedFiles ??= [...this.#stamps]
      .filter(([name, stamp]) => stamp && !isInPackage(name))
      .map(([name]) => name));
  }

  /** That of the program as it is now. */
  get pipeline(): Pipeline {
    if (this.#isCurrent) return this.#pipeline!;
    const options = this.readOptions();
    const compiler = this.project.compile([...this.#extraRoots], this.#overlays);
    this.#watch(compiler.files().map(({ fileName }) => fileName));
    const pass: Overrides["pass"] = ({ fileName }) => passOf(fileName);
    const pipeline = new Pipeline(compiler, options, this.#cache, { ...this.overrides, pass });
    [this.#pipeline, this.#inputs, this.#isCurrent] = [pipeline, undefined, true];
    for (const key of this.#tracker.advance(pipeline)) this.#suspects.add(key);
    return pipeline;
  }

  /** Whether the tsconfig names the file. */
  lists(fileName: string): boolean {
    const { fileNames } = this.project;
    return cached(this.#roots, fileNames, () => new Set(fileNames)).has(fileName);
  }

  /** Whether the file is in the program as it was last built. */
  has(fileName: string): boolean {
    return this.#pipeline?.compiler.find(fileName) !== undefined;
  }

  /** Makes the files part of the program, whatever the tsconfig includes. */
  include(fileNames: readonly string[]): void {
    const isIn = (name: string): boolean =>
      this.#pipeline ? !!this.pipeline.compiler.find(name) : this.lists(name);
    const missing = fileNames.filter((one) => !isIn(one));
    if (!missing.length) return;
    // Each file that came by itself would cost a new program. One alone is often all that is wanted.
    const [configFile] = this.project.configFiles;
    const isOneOfMany = this.#extraRoots.size > this.#overlays.size && missing.length === 1;
    const siblings = isOneOfMany
      ? similarFiles(missing[0]!, dirname(configFile ?? missing[0]!))
      : [];
    for (const name of [...missing, ...siblings.filter((one) => !isIn(one))]) {
      this.#extraRoots.add(name);
    }
    this.#isCurrent = false;
  }

  /** Adds a file that is not on disk, or gives it new text. */
  supply(fileName: string, text: string): void {
    if (this.#overlays.get(fileName) === text) return;
    if (this.#overlays.has(fileName)) this.project.invalidate([fileName], false);
    this.#overlays.set(fileName, text);
    this.#extraRoots.add(fileName);
    this.#isCurrent = false;
  }

  /** Does not parse the file. */
  find(fileName: string): FileText {
    this.include([fileName]);
    const file = this.pipeline.compiler.find(fileName);
    if (file) return file;
    throw UserError.of(
      "foreignSource",
      `TypeScript cannot read ${fileName}`,
      "Check that the file exists",
    );
  }

  parse(fileName: string): SourceFile {
    const { key } = this.find(fileName);
    return this.pipeline.compiler.sourceFile(key)!;
  }

  /** Undefined if the file needs no change. Throws if it has errors, or a file that only types lead to. */
  lower(fileName: string, warn: Warn): Output | undefined {
    const lowered = this.lowerAlone(fileName, warn);
    for (const other of this.#unseenDependencies(this.find(fileName).key)) this.#check(other, warn);
    if (this.reporting.host) recordCompiled(this.reporting.host, fileName, !!lowered);
    return lowered;
  }

  /** The same, whatever is wrong in other files. */
  lowerAlone(fileName: string, warn: Warn): Output | undefined {
    const { key } = this.find(fileName);
    const { pipeline } = this;
    const { notes } = this.reporting;
    this.noteServed(fileName);
    const file = pipeline.analysis.mayConcern(key) ? this.parse(fileName) : undefined;
    if (file) this.#check(file, warn);
    const rewrites = file && pipeline.rewrites(file);
    notes?.add(this, pipeline);
    if (!file || !rewrites) return undefined;
    for (const { row } of pipeline.plan(file).sites.loggerCalls) notes?.addUse(row);
    notes?.addFile(pipeline, file);
    // The host would report these in the lowered text.
    const unparsed = pipeline.compiler.syntaxErrors(file);
    // It checks no types, and a value that is read too early would be kept for good.
    const mistakes = unparsed.length ? unparsed : pipeline.analysis.earlyReads(file);
    throwIfAny(
      file,
      mistakes.map((error) => ({ ...error, end: error.start, isWarning: false })),
    );
    return applyToText(pipeline.compiler.syntax, file, rewrites);
  }

  /** A host has the file as it is lowered now, so `findStale` must tell when that changes. */
  noteServed(fileName: string): void {
    const { key } = this.find(fileName);
    this.#served.set(key, this.pipeline.fingerprint(key));
    this.#suspects.delete(key);
  }

  /** Without a file, those of every file. */
  inputsOf(fileName?: string): Inputs {
    const key = fileName && this.find(fileName).key;
    const { project, pipeline } = this;
    const { files, absent } = (this.#inputs ??= new InputFinder(project, pipeline)).find(key);
    this.#watch([...files, ...absent]);
    return { files: files.map(originOf), absent };
  }

  /** Takes in changes on disk to the given files, or to any. */
  refresh(fileNames: readonly string[] = [...this.#stamps.keys()], filesAdded = false): void {
    const edited = fileNames
      // A host may spell a path in another case than TypeScript does.
      .map((name) =>
        this.#stamps.has(name) ? name : (this.#pipeline?.compiler.find(name)?.fileName ?? name),
      )
      .filter((name) => this.#stamps.has(name) && this.#stamps.get(name) !== stampOf(name));
    if (!edited.length && !filesAdded) return;
    const isReconfigured = edited.some((name) => this.project.configFiles.includes(name));
    const isUpgraded = edited.some((name) => name.endsWith("/package.json"));
    const cameOrWent = edited.some((name) => !this.#stamps.get(name) || !stampOf(name));
    for (const name of edited) {
      this.#stamp(name);
      if (!this.#stamps.get(name)) this.#extraRoots.delete(name);
    }
    if (isReconfigured) this.#tracker = new ChangeTracker();
    this.#isCurrent = false;
    this.project.invalidate(edited, filesAdded || isReconfigured || isUpgraded || cameOrWent);
    this.#watch(this.project.configFiles);
    if (isUpgraded) this.refresh();
  }

  /** The files that a host has taken, and that would now be lowered differently. */
  findStale(): string[] {
    if (!this.#served.size) return [];
    const { compiler } = this.pipeline;
    const stale = [...this.#suspects].filter(
      (key) =>
        this.#served.has(key) &&
        compiler.find(key) &&
        this.#served.get(key) !== this.pipeline.fingerprint(key),
    );
    for (const key of stale) this.#served.delete(key);
    this.#suspects.clear();
    return stale.map((key) => originOf(compiler.find(key)!.fileName));
  }

  #check(file: SourceFile, warn: Warn): void {
    const warnings = formatProblems(file, this.pipeline.warnings(file));
    if (warnings && this.#warned.get(file.fileName) !== warnings) warn(warnings);
    this.#warned.set(file.fileName, warnings);
    throwIfAny(file, this.pipeline.problems(file));
  }

  /** A host never sees a file that is imported only for its types, but a misspelt tag there matters. */
  #unseenDependencies(key: string): SourceFile[] {
    const { compiler, analysis } = this.pipeline;
    const wrong = analysis.tagIndex.filesInDoubt.filter((other) => !compiler.isDependency(other));
    if (!wrong.length) return [];
    const keys = analysis.graph.dependenciesOf(key, (other) => !isInPackage(other));
    return wrong.filter((other) => keys.includes(compiler.keyOf(other)));
  }

  #watch(fileNames: readonly string[]): void {
    for (const name of fileNames) {
      if (!this.#stamps.has(name)) this.#stamp(name);
    }
  }

  #stamp(fileName: string): void {
    this.#stamps.set(fileName, stampOf(fileName));
    this.#watchedFiles = undefined;
  }
}

export function throwIfAny(
  file: SourceFile,
  problems: readonly Problem[],
  shown = file.text,
): void {
  if (problems.length) throw new UserError(problems[0]!, formatProblems(file, problems, shown));
}

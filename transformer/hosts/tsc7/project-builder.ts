/** Our work on one project, beside tsc's: finds our errors, and replaces the outputs that need lowering. */
import { dirname } from "node:path";
import { createAnalysisCache } from "../../core/analysis/cache.js";
import { UserError } from "../../core/diagnostics/problems.js";
import { mayDrop } from "../../core/features/deferred/false-errors.js";
import { needsLowering } from "../../core/features/plan.js";
import { isDeclarationName } from "../../core/files.js";
import { findEntry, type Options, readOptions } from "../../core/options.js";
import { Pipeline } from "../../core/pipeline.js";
import type { Native, Sync } from "../../core/typescript/ts7/api.js";
import { Programs } from "../../project/compilers/ts7-programs.js";
import { digest, stampAsOf, stampOf } from "../../project/files/fingerprints.js";
import { sideFileCheck } from "../../project/lazy-imports/side-file-check.js";
import type { Notes } from "../../project/reports/build-notes.js";
import { isObserved, recordCompiled } from "../../project/reports/compile-log.js";
import { ChangeTracker } from "../../project/sessions/change-tracker.js";
import { toDiagnostic, withoutPlace } from "./diagnostics.js";
import { emitScripts } from "./emit.js";
import { LastBuild } from "./last-build.js";
import { replaceOutputs, type Work } from "./replace.js";
import { outputNamer, type Target } from "./targets.js";
import type { Printed } from "./tsc-output.js";

interface Findings {
  readonly reports: readonly Sync.Diagnostic[];
  /** Undefined if the file needs no lowering. */
  readonly digest: string | undefined;
}

interface Analyzed extends Work {
  readonly inputs: Record<string, string | undefined>;
  readonly reports: Sync.Diagnostic[];
}

export class ProjectBuilder {
  readonly last: LastBuild;
  readonly #programs: Programs;
  readonly #cache = createAnalysisCache();
  readonly #findings = new Map<string, Findings>();
  #tracker = new ChangeTracker();
  #analyzed: Analyzed | undefined;
  #dropped: string[] = [];
  readonly #takesSideFiles = sideFileCheck();

  constructor(
    private readonly native: Native,
    api: Sync.API,
    public target: Target,
    private readonly notes: Notes,
  ) {
    this.#programs = new Programs(native, api);
    this.last = new LastBuild(() => this.target);
  }

  /** Our errors and warnings. */
  get reports(): readonly Sync.Diagnostic[] {
    return this.#analyzed?.reports ?? this.last.manifest?.reports ?? [];
  }

  /** The files that tsc may write. */
  get allOutputs(): string[] {
    const { rootFiles, buildInfo } = this.target;
    const { sources = rootFiles, namesOf = outputNamer(this.target, rootFiles) } =
      this.#analyzed ?? {};
    const names = sources
      .map(namesOf)
      .flatMap(({ script, declarations }) => [script, declarations]);
    return [...names, buildInfo].filter((name) => name !== undefined);
  }

  /** The outputs that we may have to replace: none, once we know that the project has no tags. */
  get outputs(): string[] {
    return this.#analyzed?.pipeline.analysis.isIdle ? [] : this.allOutputs;
  }

  /** Whether a file has changed since the analysis read it. */
  isStale(): boolean {
    return Object.entries(this.#analyzed?.inputs ?? {}).some(
      ([name, stamp]) => stampOf(name) !== stamp,
    );
  }

  /** Whether the last build still holds after tsc has run, so that no analysis is needed. */
  isUpToDate(): boolean {
    return !this.#analyzed && this.last.holds();
  }

  /** With `edited`, goes on from the last program. */
  analyze(edited?: readonly string[]): void {
    const { native, target } = this;
    const { rootFiles, references, configFiles } = target;
    // As tsc does, read referenced projects from their outputs.
    const compilerOptions = { ...target.options, disableSourceOfProjectReferenceRedirect: true };
    const [early, started] = [this.#stampsBeforeReading(edited), Date.now()];
    const open = this.#programs.next(
      { rootFiles, compilerOptions, options: { projectReferences: references } },
      edited,
      { mappedExtensions: target.mappedExtensions },
    );
    const { compiler, program } = open;
    const inputs = Object.fromEntries(
      [...configFiles, ...program.getSourceFileNames()].map((name) => [
        name,
        early.get(name) ?? stampAsOf(name, started),
      ]),
    );
    const reports: Sync.Diagnostic[] = [];
    const pipeline = new Pipeline(compiler, this.#options(reports), this.#cache, {
      takesSideFiles: ({ fileName }) =>
        this.#takesSideFiles(target.options.outDir ?? dirname(fileName)),
    });
    if (!edited) this.#tracker = new ChangeTracker();
    const affected = this.#tracker.advance(pipeline);

    const roots = new Set(rootFiles);
    const isOwn = (name: string): boolean =>
      roots.has(name) ||
      !(isDeclarationName(name) || program.getSourceFileMetadata(name)?.isFromExternalLibrary);
    const own = compiler.files().filter(({ fileName }) => isOwn(fileName));
    const lowered = new Map<string, string>();
    for (const { key, fileName } of own) {
      if (affected.has(key)) this.#findings.set(key, this.#examine(pipeline, key));
      const findings = this.#findings.get(key)!;
      reports.push(...findings.reports);
      if (findings.digest) lowered.set(fileName, findings.digest);
    }
    this.notes.add(target.configFile, pipeline);
    const sources = own.map(({ fileName }) => fileName).filter((name) => !isDeclarationName(name));
    const namesOf = outputNamer(target, sources);
    // Emitted now, while tsc still checks. Whether it rewrites the others is not known yet.
    const last = this.last.hasSameSettings ? this.last.manifest!.scripts : undefined;
    const changed = [...lowered].filter(
      ([name, now]) => namesOf(name).script && last?.[name] !== now,
    );
    const scripts = emitScripts(
      native,
      open,
      pipeline,
      changed.map(([name]) => name),
    );
    this.#analyzed = {
      open,
      pipeline,
      inputs,
      sources,
      namesOf,
      reports,
      lowered,
      scripts,
      affected,
    };
    this.#dropped = [];
  }

  drops({ code, place }: Printed): boolean {
    if (!place || !mayDrop(code)) return false;
    const key = JSON.stringify([code, place]);
    if (!this.#analyzed) return this.last.manifest!.dropped.includes(key);
    const { compiler, analysis } = this.#analyzed.pipeline;
    const file =
      analysis.tagIndex.hasTags &&
      compiler.find(place.fileName) &&
      compiler.sourceFile(place.fileName);
    const isFalse =
      !!file && analysis.drops(file, code, file.getLineStarts()[place.line]! + place.character);
    if (isFalse) this.#dropped.push(key);
    return isFalse;
  }

  /** Replaces the outputs that `isDue`, after tsc has finished with them. */
  write(isDue: (output: string) => boolean): void {
    if (!this.#analyzed) return;
    const { pipeline, inputs, reports } = this.#analyzed;
    const { analysis } = pipeline;
    const replaced = replaceOutputs(this.native, this.#analyzed, this.last.manifest, isDue);
    this.last.record(
      { ...replaced, inputs, dropped: this.#dropped, reports },
      !analysis.isIdle || Object.keys(replaced.outputs).length > 0,
    );
  }

  /** Tells `lazyval doctor` of the outputs that are now as we want them, whichever run wrote them. */
  recordEvidence(): void {
    const { options, rootFiles } = this.target;
    if (options.noEmit || options.emitDeclarationOnly || !isObserved()) return;
    const lowered = new Set(Object.keys(this.last.manifest?.scripts ?? {}));
    const namesOf = outputNamer(this.target, rootFiles);
    for (const name of new Set([...rootFiles.filter((one) => namesOf(one).script), ...lowered])) {
      if (lowered.has(name) || !this.#analyzed?.lowered.has(name)) {
        recordCompiled("lazyval", name, lowered.has(name));
      }
    }
  }

  close(): void {
    this.#programs.close();
  }

  /**
   * A stamp that is taken after the read would hide a write between the two for good. Only a file
   * that is new to us is judged by the clock, which a network drive may not share.
   */
  #stampsBeforeReading(edited: readonly string[] | undefined): Map<string, string | undefined> {
    const stamps = new Map(Object.entries(this.last.manifest?.inputs ?? {}));
    const toRead = edited ?? new Set([...stamps.keys(), ...this.target.rootFiles]);
    for (const name of toRead) stamps.set(name, stampOf(name));
    return stamps;
  }

  #examine(pipeline: Pipeline, key: string): Findings {
    if (!pipeline.analysis.mayConcern(key)) return { reports: [], digest: undefined };
    const file = pipeline.compiler.sourceFile(key)!;
    const problems = pipeline.problems(file);
    const isLowered = problems.length > 0 || needsLowering(pipeline.analysis.plan(file));
    if (isLowered && !file.isDeclarationFile) this.notes.addFile(pipeline, file);
    return {
      reports: [...pipeline.warnings(file), ...problems].map((problem) =>
        toDiagnostic(this.native, file, problem),
      ),
      digest:
        isLowered && !file.isDeclarationFile
          ? digest([file.text, pipeline.fingerprint(key)])
          : undefined,
    };
  }

  /** A mistake in the entry is one more error, so that a watcher outlives it. */
  #options(reports: Sync.Diagnostic[]): Options {
    try {
      return readOptions(findEntry(this.target.plugins));
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      reports.push(withoutPlace(this.native, error.reason));
      return readOptions(undefined);
    }
  }
}

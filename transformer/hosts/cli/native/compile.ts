/** Compiles one project on TypeScript 7: all of it at first, and after edits what they affect. */
import { createCatalogCache } from "../../../analyze/tags/catalog.js";
import { ChangeTracker } from "../../../analyze/graph/changes.js";
import type { Native, Sync } from "../../../compiler/native/api.js";
import { Programs } from "../../../compiler/native/programs.js";
import { isDeclarationName } from "../../../compiler/text.js";
import type { Options } from "../../../options.js";
import { Pipeline } from "../../../pipeline.js";
import { checkFiles, earlyDiagnostics, toDiagnostic } from "./diagnostics.js";
import { emitFiles, type Work } from "./emit.js";

export interface Request {
  readonly config: Sync.ParsedCommandLine;
  readonly options: Options;
  /** The sources of referenced projects, which the API reads in place of their outputs. */
  readonly foreign?: ReadonlySet<string>;
  /** The files that were edited since the last compilation, if nothing else has happened. */
  readonly edited?: readonly string[] | undefined;
}

export interface Compilation {
  readonly diagnostics: readonly Sync.Diagnostic[];
  readonly warnings: readonly Sync.Diagnostic[];
  /** By the name of the file to write. */
  readonly outputs: ReadonlyMap<string, string>;
  readonly emitSkipped: boolean;
  readonly sourceFiles: readonly string[];
}

/** A step that errors may hold back: the files that still wait for it, and its errors in the others. */
class Step {
  readonly waiting = new Set<string>();
  diagnostics: readonly Sync.Diagnostic[] = [];

  finish(found: readonly Sync.Diagnostic[], isWhole: boolean): void {
    const kept = isWhole
      ? []
      : this.diagnostics.filter(({ fileName }) => !this.waiting.has(fileName!));
    this.diagnostics = [...kept, ...found];
    this.waiting.clear();
  }
}

export class ProjectCompiler {
  readonly #programs: Programs;
  readonly #cache = createCatalogCache();
  #tracker = new ChangeTracker();
  readonly #check = new Step();
  readonly #emit = new Step();

  constructor(
    private readonly native: Native,
    api: Sync.API,
  ) {
    this.#programs = new Programs(native, api);
  }

  compile({ config, options, foreign, edited }: Request): Compilation {
    const { native } = this;
    const { fileNames: rootFiles, options: compilerOptions, projectReferences, errors } = config;
    const open = this.#programs.next(
      {
        rootFiles,
        compilerOptions,
        options: { projectReferences, configFileParsingDiagnostics: errors },
      },
      edited,
    );
    const { program, compiler } = open;
    const pipeline = new Pipeline(compiler, options, this.#cache);
    if (!edited) this.#tracker = new ChangeTracker();
    const affected = this.#tracker.advance(pipeline);
    const files = compiler.files();
    for (const { key, fileName } of files) {
      if (affected.has(key)) {
        for (const step of [this.#check, this.#emit]) step.waiting.add(fileName);
      }
    }

    const roots = new Set<string>(rootFiles);
    const isOwn = (name: string): boolean =>
      roots.has(name) ||
      !(
        foreign?.has(name) ||
        isDeclarationName(name) ||
        program.getSourceFileMetadata(name)?.isFromExternalLibrary
      );
    const workOf = ({ waiting }: Step): Work => {
      const due = files.filter(({ fileName }) => waiting.has(fileName));
      const concerned = due.filter(
        ({ key, fileName }) => pipeline.analysis.mayConcern(key) && isOwn(fileName),
      );
      return {
        only: due.length < files.length ? due.map(({ fileName }) => fileName) : undefined,
        concerned: concerned.map(({ fileName }) => compiler.sourceFile(fileName)!),
      };
    };

    const unchecked = workOf(this.#check);
    let found = earlyDiagnostics(program, unchecked);
    let warnings: Sync.Diagnostic[] = [];
    if (!found.length) {
      warnings = unchecked.concerned.flatMap((file) =>
        pipeline.warnings(file).map((warning) => toDiagnostic(native.sync, file, warning)),
      );
      this.#check.finish(checkFiles(native, program, pipeline, unchecked), !unchecked.only);
      found = this.#check.diagnostics;
    }
    found = [...program.getConfigFileParsingDiagnostics(), ...found];

    let emitted = {
      outputs: new Map<string, string>(),
      emitSkipped: !!compilerOptions.noEmitOnError && found.length > 0,
    };
    if (!emitted.emitSkipped && !compilerOptions.noEmit) {
      const work = workOf(this.#emit);
      const { diagnostics, ...rest } = emitFiles(native, open, pipeline, work);
      this.#emit.finish(diagnostics, !work.only);
      emitted = rest;
    }
    const diagnostics = native.sync.sortAndDeduplicateDiagnostics([
      ...found,
      ...this.#emit.diagnostics,
    ]);
    return { ...emitted, diagnostics, warnings, sourceFiles: program.getSourceFileNames() };
  }

  close(): void {
    this.#programs.close();
  }
}

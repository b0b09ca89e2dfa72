/** Compiles one project on TypeScript 7. */
import type { Native, Sync } from "../../../compiler/native/api.js";
import { nativeCompiler } from "../../../compiler/native/compiler.js";
import { isDeclarationName } from "../../../compiler/text.js";
import type { Options } from "../../../options.js";
import { Pipeline } from "../../../pipeline.js";
import { collectDiagnostics } from "./diagnostics.js";
import { emitProject, type Emitted } from "./emit.js";

export interface Compilation extends Emitted {
  readonly sourceFiles: readonly string[];
}

/** `foreign` are the sources of referenced projects, which the API reads in place of their outputs. */
export function compileProject(
  native: Native,
  api: Sync.API,
  config: Sync.ParsedCommandLine,
  options: Options,
  foreign: ReadonlySet<string>,
): Compilation {
  const { fileNames: rootFiles, options: compilerOptions, projectReferences, errors } = config;
  const shape = {
    rootFiles,
    compilerOptions,
    options: { projectReferences, configFileParsingDiagnostics: errors },
  };
  const snapshot = api.createSnapshot({ createPrograms: [shape] });
  try {
    const [program] = snapshot.operation.createdPrograms;
    const pipeline = new Pipeline(nativeCompiler(native, api, program), options);
    const { compiler, analysis } = pipeline;
    const roots = new Set<string>(rootFiles);
    const concerned = compiler
      .files()
      .filter(({ key, fileName }) => analysis.mayConcern(key) && !foreign.has(fileName))
      .filter(
        ({ fileName }) =>
          roots.has(fileName) ||
          !(
            isDeclarationName(fileName) ||
            program.getSourceFileMetadata(fileName)?.isFromExternalLibrary
          ),
      )
      .map(({ fileName }) => compiler.sourceFile(fileName)!);

    const diagnostics = collectDiagnostics(native, program, pipeline, concerned);
    const sourceFiles = program.getSourceFileNames();
    const emitSkipped = !!compilerOptions.noEmitOnError && diagnostics.length > 0;
    if (emitSkipped || compilerOptions.noEmit)
      return { diagnostics, outputs: new Map(), emitSkipped, sourceFiles };
    const emitted = emitProject(native, { snapshot, program, shape }, pipeline, concerned);
    const all = native.sync.sortAndDeduplicateDiagnostics([...diagnostics, ...emitted.diagnostics]);
    return { ...emitted, diagnostics: all, sourceFiles };
  } finally {
    snapshot.dispose();
  }
}

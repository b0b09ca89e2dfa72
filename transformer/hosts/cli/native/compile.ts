/**
 * Compiles one project on TypeScript 7. Errors and declarations come from the user's own program;
 * JavaScript comes from a second one, in which lowered text lies over the files that need it.
 */
import { composeInlineMap, composeMap } from "../../../apply/maps.js";
import type { Output } from "../../../apply/pieces.js";
import { applyToText } from "../../../apply/text.js";
import type { Native, Sync } from "../../../compiler/native/api.js";
import { nativeCompiler } from "../../../compiler/native/compiler.js";
import { isDeclarationName } from "../../../compiler/text.js";
import type { Options } from "../../../options.js";
import { Pipeline } from "../../../pipeline.js";
import { collectDiagnostics } from "./diagnostics.js";

export interface Compilation {
  readonly diagnostics: readonly Sync.Diagnostic[];
  /** By the name of the file to write. */
  readonly outputs: ReadonlyMap<string, string>;
  readonly emitSkipped: boolean;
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
    const emitSkipped =
      !!compilerOptions.noEmit || (!!compilerOptions.noEmitOnError && diagnostics.length > 0);
    const outputs = new Map<string, string>();
    if (emitSkipped) return { diagnostics, outputs, emitSkipped, sourceFiles };

    const lowered = new Map<string, Output>();
    for (const file of compilerOptions.emitDeclarationOnly ? [] : concerned) {
      const rewrites = file.isDeclarationFile ? undefined : pipeline.rewrites(file);
      if (rewrites) lowered.set(file.fileName, applyToText(compiler.syntax, file, rewrites));
    }
    const { diagnostics: late, files } = emitAll(native, snapshot, program, shape, lowered);
    for (const [name, { text, sourceFileName = "" }] of files) {
      const lowering = lowered.get(sourceFileName);
      if (isDeclarationName(name)) {
        const source = analysis.catalog.hasTags ? compiler.sourceFile(sourceFileName) : undefined;
        const emitted = { fileName: name, text, map: files.get(`${name}.map`)?.text };
        const tagged = source ? pipeline.declarations(source, emitted) : emitted;
        outputs.set(name, tagged.text);
        if (tagged.map) outputs.set(`${name}.map`, tagged.map);
      } else if (!name.endsWith(".map")) {
        const map = files.get(`${name}.map`)?.text;
        outputs.set(
          name,
          lowering && compilerOptions.inlineSourceMap ? composeInlineMap(text, lowering.map) : text,
        );
        if (map) outputs.set(`${name}.map`, lowering ? composeMap(map, lowering.map()) : map);
      }
    }
    return {
      diagnostics: native.sync.sortAndDeduplicateDiagnostics([...diagnostics, ...late]),
      outputs,
      emitSkipped,
      sourceFiles,
    };
  } finally {
    snapshot.dispose();
  }
}

function emitAll(
  { fs }: Native,
  snapshot: Sync.Snapshot,
  program: Sync.Program<Sync.SyntheticProjectId>,
  shape: Sync.CreateSnapshotProgramParams,
  lowered: ReadonlyMap<string, Output>,
): { diagnostics: readonly Sync.Diagnostic[]; files: Map<string, Sync.EmitOutputFile> } {
  // We have decided about errors already, and TypeScript would count those that we drop.
  const reconfigure = (
    changes: Sync.CompilerOptions,
    layer?: ReturnType<typeof fs.createFileSystemLayer>,
  ): [Sync.Snapshot, Sync.Program] => {
    const compilerOptions = { ...shape.compilerOptions, noEmitOnError: false, ...changes };
    const next = snapshot.update({
      fileSystem: layer,
      reconfigurePrograms: [{ ...shape, id: program.id, compilerOptions }],
      ensurePrograms: true,
    });
    return [next, next.getProgram(program.id)!];
  };
  const [originalSnapshot, original] = shape.compilerOptions.noEmitOnError
    ? reconfigure({})
    : [undefined, program];
  const { diagnostics, outputFiles } = original.emitToString();
  originalSnapshot?.dispose();
  const files = new Map<string, Sync.EmitOutputFile>(outputFiles);
  if (lowered.size) {
    const [layered, second] = reconfigure(
      {},
      fs.createFileSystemLayer([...lowered].map(([name, { code }]) => [name, code])),
    );
    for (const [name, file] of second.getJavaScriptEmit([...lowered.keys()]).outputFiles)
      files.set(name, file);
    layered.dispose();
  }
  return { diagnostics, files };
}

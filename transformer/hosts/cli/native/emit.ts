/**
 * Emits on TypeScript 7. Declarations, and files that need no lowering, come from the user's own
 * program. The other JavaScript comes from a second one, in which lowered text lies over the sources.
 */
import { composeInlineMap, composeMap } from "../../../apply/maps.js";
import type { Output } from "../../../apply/pieces.js";
import { applyToText } from "../../../apply/text.js";
import type { Native, Sync } from "../../../compiler/native/api.js";
import type { OpenProgram } from "../../../compiler/native/programs.js";
import { isDeclarationName } from "../../../compiler/text.js";
import type { SourceFile } from "../../../compiler/types.js";
import type { Pipeline } from "../../../pipeline.js";

export interface Work {
  /** The files to work on. Undefined for all. */
  readonly only: readonly string[] | undefined;
  /** Those among them that may have a plan. */
  readonly concerned: readonly SourceFile[];
}

export interface Emitted {
  readonly diagnostics: readonly Sync.Diagnostic[];
  /** By the name of the file to write. */
  readonly outputs: Map<string, string>;
  readonly emitSkipped: boolean;
}

export function emitFiles(
  native: Native,
  open: OpenProgram,
  pipeline: Pipeline,
  { only, concerned }: Work,
): Emitted {
  const { emitDeclarationOnly, inlineSourceMap, noEmitOnError } = open.shape.compilerOptions;
  const lowered = new Map<string, Output>();
  for (const file of emitDeclarationOnly ? [] : concerned) {
    const rewrites = file.isDeclarationFile ? undefined : pipeline.rewrites(file);
    if (rewrites) lowered.set(file.fileName, applyToText(pipeline.compiler.syntax, file, rewrites));
  }

  const emitAll = (program: Sync.Program): Sync.EmitOutput =>
    only ? emitSome(program, only) : program.emitToString();
  const { diagnostics, outputFiles, emitSkipped } = noEmitOnError
    ? withOverlay(native, open, new Map(), emitAll)
    : emitAll(open.program);
  const second = lowered.size
    ? withOverlay(native, open, lowered, (program) =>
        program.getJavaScriptEmit([...lowered.keys()]),
      )
    : undefined;
  const files = new Map<string, Sync.EmitOutputFile>([
    ...outputFiles,
    ...(second?.outputFiles ?? []),
  ]);

  const outputs = new Map<string, string>();
  for (const [fileName, { text, sourceFileName = "" }] of files) {
    if (fileName.endsWith(".map")) continue;
    const lowering = lowered.get(sourceFileName);
    let output = { fileName, text, map: files.get(`${fileName}.map`)?.text };
    if (isDeclarationName(fileName)) output = pipeline.declarations(sourceFileName, output);
    else if (lowering && inlineSourceMap) output.text = composeInlineMap(text, lowering.map);
    else if (lowering && output.map) output.map = composeMap(output.map, lowering.map());
    if (output.map) outputs.set(`${fileName}.map`, output.map);
    outputs.set(fileName, output.text);
  }
  return { diagnostics, outputs, emitSkipped };
}

/** The API emits chosen files only kind by kind, and whatever the options say. */
function emitSome(program: Sync.Program, fileNames: readonly string[]): Sync.EmitOutput {
  const { emitDeclarationOnly, declaration, composite } = program.getCompilerOptions();
  const parts = [
    ...(fileNames.length && !emitDeclarationOnly ? [program.getJavaScriptEmit(fileNames)] : []),
    ...(fileNames.length && (declaration || composite)
      ? [program.getDeclarationEmit(fileNames)]
      : []),
  ];
  return {
    emitSkipped: parts.some(({ emitSkipped }) => emitSkipped),
    diagnostics: parts.flatMap(({ diagnostics }) => diagnostics),
    outputFiles: new Map(parts.flatMap(({ outputFiles }) => [...outputFiles])),
  };
}

/** Always without `noEmitOnError`, under which TypeScript would count the errors that we drop. */
function withOverlay<Result>(
  { fs }: Native,
  { snapshot, program: { id }, shape }: OpenProgram,
  lowered: ReadonlyMap<string, Output>,
  use: (program: Sync.Program) => Result,
): Result {
  const overlaid = snapshot.update({
    fileSystem: fs.createFileSystemLayer([...lowered].map(([name, { code }]) => [name, code])),
    reconfigurePrograms: [
      { ...shape, id, compilerOptions: { ...shape.compilerOptions, noEmitOnError: false } },
    ],
    ensurePrograms: true,
  });
  try {
    return use(overlaid.getProgram(id)!);
  } finally {
    overlaid.dispose();
  }
}

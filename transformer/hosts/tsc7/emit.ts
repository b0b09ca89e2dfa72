/** Makes the outputs that replace tsc's: JavaScript from lowered text, and declarations with their tags. */
import { changeInlineMap, composeMap } from "../../core/emit/maps.js";
import type { Output } from "../../core/emit/pieces.js";
import { applyToText } from "../../core/emit/text.js";
import { readSource, stripBom } from "../../core/files.js";
import type { Pipeline } from "../../core/pipeline.js";
import type { Native } from "../../core/typescript/ts7/api.js";
import type { OpenProgram } from "../../project/compilers/ts7-programs.js";

/** Texts, by the name of the file to write. */
export type Outputs = Map<string, string>;

/** By source. A file that needs no lowering comes out as tsc would write it. */
export function emitScripts(
  { fs }: Native,
  { snapshot, program: { id }, shape }: OpenProgram,
  pipeline: Pipeline,
  sources: readonly string[],
): Map<string, Outputs> {
  const emitted = new Map(sources.map((name): [string, Outputs] => [name, new Map()]));
  if (!sources.length) return emitted;
  const { compiler } = pipeline;
  const lowered = new Map<string, Output>();
  for (const name of sources) {
    const file = compiler.sourceFile(name)!;
    const rewrites = pipeline.rewrites(file);
    if (rewrites) lowered.set(name, applyToText(compiler.syntax, file, rewrites));
  }
  // Lowered text is not meant to type-check.
  const compilerOptions = { ...shape.compilerOptions, noEmitOnError: false, noCheck: true };
  const overlaid = snapshot.update({
    fileSystem: fs.createFileSystemLayer([...lowered].map(([name, { code }]) => [name, code])),
    reconfigurePrograms: [{ ...shape, id, compilerOptions }],
    ensurePrograms: true,
  });
  try {
    for (const [fileName, { text, sourceFileName }] of overlaid
      .getProgram(id)!
      .getJavaScriptEmit(sources).outputFiles) {
      const lowering = lowered.get(sourceFileName!);
      let mapped = text;
      if (lowering && fileName.endsWith(".map")) mapped = composeMap(text, lowering.map());
      else if (lowering && compilerOptions.inlineSourceMap) {
        mapped = changeInlineMap(text, (json) => composeMap(json, lowering.map()));
      }
      emitted.get(sourceFileName!)!.set(fileName, mapped);
    }
  } finally {
    overlaid.dispose();
  }
  return emitted;
}

/** Corrects the declarations that tsc has written. Empty if they are right as they are. */
export function tagDeclarations(
  pipeline: Pipeline,
  source: string,
  fileName: string,
  hasBom: boolean,
): Outputs {
  const text = readSource(fileName);
  if (text === undefined) return new Map();
  const map = /^\/\/# sourceMappingURL=/m.test(text) ? readSource(`${fileName}.map`) : undefined;
  const tagged = pipeline.declarations(source, { fileName, text, map });
  if (tagged.text === text) return new Map();
  const outputs: Outputs = new Map([[fileName, (hasBom ? "\ufeff" : "") + tagged.text]]);
  return tagged.map ? outputs.set(`${fileName}.map`, tagged.map) : outputs;
}

/** The declarations as tsc would write them, for a file whose tags have all gone. */
export function plainDeclarations({ program }: OpenProgram, source: string): Outputs {
  const outputs = [...program.getDeclarationEmit([source]).outputFiles];
  // A file that is right already is not written again, so that it wakes no watcher.
  return new Map(
    outputs
      .filter(([name, { text }]) => readSource(name) !== stripBom(text))
      .map(([name, { text }]) => [name, text]),
  );
}

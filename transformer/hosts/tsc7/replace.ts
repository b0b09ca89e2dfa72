/** Brings the outputs on disk in line with the analysis, once tsc has finished with them. */
import { writeFileSync } from "node:fs";
import { UserError } from "../../core/diagnostics/problems.js";
import type { Pipeline } from "../../core/pipeline.js";
import type { Native } from "../../core/typescript/ts7/api.js";
import type { OpenProgram } from "../../project/compilers/ts7-programs.js";
import { stampOf } from "../../project/files/fingerprints.js";
import {
  folderOf,
  withSideFiles,
  writeFolder,
} from "../../project/lazy-imports/side-file-output.js";
import type { Replaced } from "./build-manifest.js";
import { emitScripts, type Outputs, plainDeclarations, tagDeclarations } from "./emit.js";
import type { OutputNames } from "./targets.js";

export interface Work {
  readonly open: OpenProgram;
  readonly pipeline: Pipeline;
  readonly sources: readonly string[];
  readonly namesOf: (source: string) => OutputNames;
  /** The digest of each source that needs lowering. */
  readonly lowered: ReadonlyMap<string, string>;
  /** The JavaScript of those whose digest has changed. */
  readonly scripts: ReadonlyMap<string, Outputs>;
  /** The keys of the files whose plans may have changed. */
  readonly affected: ReadonlySet<string>;
}

/** `isDue` is false for an output that tsc has held back, which must then wait as well. */
export function replaceOutputs(
  native: Native,
  { open, pipeline, sources, namesOf, lowered, scripts, affected }: Work,
  last: Replaced | undefined,
  isDue: (output: string) => boolean,
): Replaced {
  const now = {
    scripts: {} as Record<string, string>,
    outputs: {} as Record<string, string | undefined>,
  };
  const isOurs = (output: string): boolean =>
    last?.outputs[output] !== undefined && last.outputs[output] === stampOf(output);
  const claim = (output: string): unknown => (now.outputs[output] = stampOf(output));

  const { outDir } = open.shape.compilerOptions;
  const wrong = sources.filter((source) => {
    const { script } = namesOf(source);
    if (!script) return false;
    const isRight = lowered.has(source) ? isOurs(script) && !scripts.has(source) : !isOurs(script);
    if (!isRight && isDue(script)) return true;
    if (isOurs(script)) claim(script);
    // tsc has written it anew, and it has lost its tags.
    else if (last?.outputs[script]) writeFolder(folderOf(script, outDir));
    if (isRight && lowered.has(source)) now.scripts[source] = lowered.get(source)!;
    return false;
  });
  const late = emitScripts(
    native,
    open,
    pipeline,
    wrong.filter((source) => !scripts.has(source)),
  );
  for (const source of wrong) {
    const outputs = scripts.get(source) ?? late.get(source)!;
    const script = namesOf(source).script!;
    const imports = pipeline.lazyImportsOf(source);
    const { text, folder } = withSideFiles(script, outputs.get(script) ?? "", imports, outDir);
    writeFolder(folder);
    writeAll(imports.length ? new Map(outputs).set(script, text) : outputs);
    if (!lowered.has(source)) continue;
    now.scripts[source] = lowered.get(source)!;
    claim(script);
  }

  const hasBom = !!open.shape.compilerOptions.emitBOM;
  for (const source of sources) {
    const { declarations: output } = namesOf(source);
    if (!output) continue;
    const mayHaveTags = pipeline.mayTagDeclarations(source);
    if (!mayHaveTags && !isOurs(output)) continue;
    const isSettled =
      isOurs(output) && mayHaveTags && !affected.has(pipeline.compiler.find(source)!.key);
    if (isSettled || !isDue(output)) {
      if (isOurs(output)) claim(output);
      continue;
    }
    writeAll(
      mayHaveTags
        ? tagDeclarations(pipeline, source, output, hasBom)
        : plainDeclarations(open, source),
    );
    if (mayHaveTags) claim(output);
  }
  return now;
}

function writeAll(outputs: Outputs): void {
  for (const [fileName, text] of outputs) {
    try {
      writeFileSync(fileName, text);
    } catch (error) {
      throw new UserError({
        code: 5033,
        text: `Could not write file '${fileName}': ${(error as Error).message}.`,
      });
    }
  }
}

import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { Sync } from "../../../compiler/native/api.js";
import { UserError } from "../../../errors.js";
import type { CommandOptions } from "./arguments.js";
import type { Compilation } from "./compile.js";

export function writeOutputs(
  api: Sync.API,
  { outputs, sourceFiles }: Compilation,
  options: CommandOptions,
  force: boolean,
): void {
  // TypeScript reports an output that would overwrite an input, but still hands it to us.
  const sources = new Set(sourceFiles);
  for (const [fileName, text] of outputs) {
    const isWritten = !sources.has(fileName) && write(fileName, text, force);
    if (isWritten && options.listEmittedFiles) console.log(`TSFILE: ${fileName}`);
  }
  // It describes output that we may just have replaced, and would make a later tsc skip its work.
  const buildInfo = outputs.size ? api.getTsBuildInfoEmitOutputFilePath(options) : undefined;
  if (buildInfo) rmSync(buildInfo, { force: true });
}

/** Leaves a file that is already right untouched, so that whatever watches the output rests too. */
function write(fileName: string, text: string, force: boolean): boolean {
  try {
    if (!force && readFileSync(fileName, "utf8") === text) return false;
  } catch {
    mkdirSync(dirname(fileName), { recursive: true });
  }
  try {
    writeFileSync(fileName, text);
  } catch (error) {
    throw new UserError({
      code: 5033,
      text: `Could not write file '${fileName}': ${(error as Error).message}.`,
    });
  }
  return true;
}

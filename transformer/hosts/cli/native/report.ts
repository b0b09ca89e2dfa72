/** Prints errors as tsc does. The API formats them, but leaves out the summary. */
import { relative } from "node:path";
import { append } from "../../../collections.js";
import type { Native, Sync } from "../../../compiler/native/api.js";
import { slashes } from "../../../compiler/text.js";
import type { CommandOptions } from "./arguments.js";

export function isPretty({ pretty }: CommandOptions): boolean {
  return pretty ?? (!process.env.NO_COLOR && (!!process.env.FORCE_COLOR || process.stdout.isTTY));
}

export function printErrors(
  { sync }: Native,
  api: Sync.API,
  errors: readonly Sync.Diagnostic[],
  options: CommandOptions,
): void {
  const format = isPretty(options)
    ? sync.formatDiagnosticsWithColorAndContext
    : sync.formatDiagnostics;
  process.stdout.write(format(errors, api));
}

export function printSummary(errors: readonly Sync.Diagnostic[]): void {
  const byFile = new Map<string, Sync.Diagnostic[]>();
  for (const error of errors) if (error.fileName) append(byFile, error.fileName, error);
  const rows = [...byFile].map(([fileName, own]) => ({
    count: own.length,
    place: `${slashes(relative("", fileName))}\x1b[90m:${(own[0]!.startPosition?.line ?? 0) + 1}\x1b[0m`,
  }));
  const found = `\n\nFound ${errors.length} error${errors.length === 1 ? "" : "s"}`;
  if (rows.length > 1) {
    const table = rows
      .map(({ count, place }) => `${String(count).padStart(6)}  ${place}\n`)
      .join("");
    console.log(`${found} in ${rows.length} files.\n\nErrors  Files\n${table}`);
  } else if (!rows[0]) console.log(`${found}.\n`);
  else {
    console.log(
      `${found} in ${errors.length === 1 ? "" : "the same file, starting at: "}${rows[0].place}\n`,
    );
  }
}

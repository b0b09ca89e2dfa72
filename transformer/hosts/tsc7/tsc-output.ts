/** Edits what tsc has printed: takes out the errors that tags make false, and adds our own. */
import { relative, resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { append } from "../../core/collections.js";
import { slashes } from "../../core/files.js";
import type { Native, Sync } from "../../core/typescript/ts7/api.js";

export interface Printed {
  readonly code: number;
  /** Undefined for an error that has no place. Lines and characters count from 0. */
  readonly place:
    { readonly fileName: string; readonly line: number; readonly character: number } | undefined;
  readonly text: string;
}

/** tsc's output, cut into its errors and the text between them. */
export type TscOutput = readonly (Printed | string)[];

const HEAD = /^(?:(.+?)(?:\((\d+),(\d+)\):|:(\d+):(\d+) -) )?error TS(\d+): /;
const SUMMARY = /\n*^Found \d+ errors?(?: in .*|\.)\n\n(?:Errors {2}Files\n(?: .*\n)*\n?)?/m;
/** A line that starts with the time. */
export const STATUS = /^\[?\d+[:.]\d+[:.]\d+[^\n]{0,6}?(?:\]| -) /;

export function readTscOutput(output: string, isPretty: boolean): TscOutput {
  const parts: (Printed | string)[] = [];
  for (const line of output.split(/(?<=\n)/)) {
    const head = HEAD.exec(stripVTControlCharacters(line));
    const last = parts.at(-1);
    const goesOn =
      line.startsWith(" ") || (isPretty && (!line.trim() || line.startsWith("\x1b[7m")));
    if (typeof last === "object" && goesOn) {
      parts[parts.length - 1] = { ...last, text: last.text + line };
    } else if (head && !line.startsWith(" ")) {
      const [, path, line1, column1, line2, column2, code] = head;
      const place =
        path === undefined
          ? undefined
          : {
              fileName: slashes(resolve(path)),
              line: Number(line1 ?? line2) - 1,
              character: Number(column1 ?? column2) - 1,
            };
      parts.push({ code: Number(code), place, text: line });
    } else parts.push(line);
  }
  return parts;
}

export const errorsIn = (tscOutput: TscOutput): Printed[] =>
  tscOutput.filter((part) => typeof part === "object");

export interface Changes {
  readonly dropped: ReadonlySet<Printed>;
  /** Errors and warnings. */
  readonly added: readonly Sync.Diagnostic[];
}

export interface Style {
  readonly isPretty: boolean;
  readonly isQuiet: boolean;
}

/** Returns the text to print, and the number of errors in it. */
export function editTscOutput(
  { sync }: Native,
  api: Sync.API,
  tscOutput: TscOutput,
  { dropped, added }: Changes,
  { isPretty, isQuiet }: Style,
): { text: string; errors: number } {
  const kept = errorsIn(tscOutput).filter((error) => !dropped.has(error));
  const ours = added.filter(({ category }) => category === sync.DiagnosticCategory.Error);
  const errors = kept.length + ours.length;
  const textOf = (parts: TscOutput): string =>
    parts.map((part) => (typeof part === "string" ? part : part.text)).join("");
  if (isQuiet) {
    const rest = tscOutput.filter((part) => typeof part === "string").join("");
    return {
      errors,
      text: rest
        .replace(SUMMARY, "")
        .replace(/^.*\n\n?/gm, (line) => (STATUS.test(stripVTControlCharacters(line)) ? "" : line)),
    };
  }
  if (!dropped.size && !added.length) return { errors, text: textOf(tscOutput) };

  const format = (one: Sync.Diagnostic): string =>
    isPretty
      ? `${sync.formatDiagnosticsWithColorAndContext([one], api).trimEnd()}\n\n`
      : sync.formatDiagnostics([one], api);
  const end = tscOutput.findLastIndex((part) => typeof part === "object") + 1;
  const before = tscOutput.slice(0, end).filter((part) => !dropped.has(part as Printed));
  const places = [
    ...kept.map(({ place }) => place),
    ...ours.map(
      ({ fileName, startPosition }) => fileName && { fileName, line: startPosition!.line },
    ),
  ];
  const after = textOf(tscOutput.slice(end)).replace(SUMMARY, "");
  const summary = isPretty && errors ? summarize(places) : "";
  return { errors, text: textOf(before) + added.map(format).join("") + after + summary };
}

function summarize(places: readonly ({ fileName: string; line: number } | undefined)[]): string {
  const lines = new Map<string, number[]>();
  for (const place of places) if (place) append(lines, place.fileName, place.line);
  const rows = [...lines].map(([fileName, own]) => ({
    count: own.length,
    place: `${slashes(relative("", fileName))}\x1b[90m:${own[0]! + 1}\x1b[0m`,
  }));
  const found = `\nFound ${places.length} error${places.length === 1 ? "" : "s"}`;
  if (rows.length > 1) {
    const table = rows
      .map(({ count, place }) => `${String(count).padStart(6)}  ${place}\n`)
      .join("");
    return `${found} in ${rows.length} files.\n\nErrors  Files\n${table}\n`;
  }
  if (!rows[0]) return `${found}.\n\n`;
  return `${found} in ${places.length === 1 ? "" : "the same file, starting at: "}${rows[0].place}\n\n`;
}

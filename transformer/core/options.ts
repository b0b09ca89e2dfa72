/** The options in the tsconfig entry, which every host reads. */
import { UserError } from "./diagnostics/problems.js";
import type { Logger } from "./features/loggers/logger.js";
import { readLoggers } from "./features/loggers/rows.js";

export interface Options {
  readonly proxySafe: boolean;
  /** Makes warnings errors. */
  readonly strict: boolean;
  readonly loggers: readonly Logger[];
  /** The package, or the path in one, that generated code takes its runtime from. */
  readonly runtime: string;
}

export type Entry = Readonly<Record<string, unknown>>;

const KEYS: readonly string[] = [
  "name",
  "transform",
  "transformProgram",
  "proxySafe",
  "strict",
  "loggers",
  "runtime",
  "settled",
];

export function findEntry(plugins: unknown): Entry | undefined {
  if (!Array.isArray(plugins)) return undefined;
  return (plugins as (Entry | null)[]).find(
    (entry): entry is Entry => entry?.name === "lazyval" || entry?.transform === "lazyval",
  );
}

/** For an editor. A mistake in the entry is for the build to report. */
export function lenientOptions({ strict, loggers }: Entry = {}): Options {
  try {
    return readOptions({ strict, loggers });
  } catch {
    return readOptions({ strict: strict !== false });
  }
}

export function readOptions(entry: Entry | undefined = {}): Options {
  const unknown = Object.keys(entry).find((key) => !KEYS.includes(key));
  if (unknown !== undefined) throw UserError.of("badEntry", `"${unknown}" is not an option`);
  // Only `doctor` reads it.
  const { settled = [] } = entry;
  if (!Array.isArray(settled) || settled.some((name) => typeof name !== "string")) {
    throw UserError.of(
      "badEntry",
      `"settled" is ${JSON.stringify(settled)}, not a list of scripts`,
    );
  }
  return {
    proxySafe: flag(entry, "proxySafe"),
    strict: flag(entry, "strict"),
    loggers: readLoggers(entry.loggers),
    runtime: readRuntime(entry.runtime),
  };
}

/** A relative path would mean another place in each file. */
function readRuntime(value: unknown = "lazyval/runtime"): string {
  if (typeof value === "string" && /^[^./\s]\S*(?<!\/)$/.test(value)) return value;
  throw UserError.of(
    "badEntry",
    `"runtime" is ${JSON.stringify(value)}, not the name of a package`,
  );
}

/** Each flag is a safeguard, and so on unless it is turned off. */
function flag(entry: Entry, name: string): boolean {
  const { [name]: value = true } = entry;
  if (typeof value === "boolean") return value;
  throw UserError.of("badEntry", `"${name}" is ${JSON.stringify(value)}, not a boolean`);
}

/** The options in the tsconfig entry, which every host reads. */
import { UserError } from "./errors.js";

export interface Options {
  readonly proxySafe: boolean;
}

export type Entry = Readonly<Record<string, unknown>>;

const KEYS: readonly string[] = ["name", "transform", "transformProgram", "proxySafe"];

export function findEntry(plugins: unknown): Entry | undefined {
  if (!Array.isArray(plugins)) return undefined;
  return (plugins as (Entry | null)[]).find(
    (entry): entry is Entry => entry?.name === "lazyval" || entry?.transform === "lazyval",
  );
}

export function readOptions(entry: Entry | undefined = {}): Options {
  const unknown = Object.keys(entry).find((key) => !KEYS.includes(key));
  if (unknown !== undefined) throw UserError.of("badEntry", `"${unknown}" is not an option`);
  const { proxySafe = false } = entry;
  if (typeof proxySafe !== "boolean") {
    throw UserError.of("badEntry", `"proxySafe" is ${JSON.stringify(proxySafe)}, not a boolean`);
  }
  return { proxySafe };
}

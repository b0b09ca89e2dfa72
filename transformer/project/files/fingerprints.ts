import { type Stats, statSync } from "node:fs";

/** Changes whenever the file does. Undefined if there is no such file. */
export function stampOf(fileName: string): string | undefined {
  return stampAsOf(fileName, Infinity);
}

/** The stamp that a file had at `time`. If it has changed since, one that no file ever has. */
export function stampAsOf(fileName: string, time: number): string | undefined {
  const stats = statsOf(fileName);
  if (!stats) return undefined;
  return Math.floor(stats.ctimeMs) > time
    ? "unknown"
    : `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size}`;
}

function statsOf(fileName: string): Stats | undefined {
  try {
    return statSync(fileName, { throwIfNoEntry: false });
  } catch {
    // A part of the path that should be a folder is a file.
    return undefined;
  }
}

export function digest(value: unknown): string {
  // Loaded late, since most builds never need it.
  const { createHash } = require("node:crypto") as typeof import("node:crypto");
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 16);
}

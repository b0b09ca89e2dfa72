import { statSync } from "node:fs";

/** Changes whenever the file does. Undefined if there is no such file. */
export function stampOf(fileName: string): string | undefined {
  try {
    const stats = statSync(fileName, { throwIfNoEntry: false });
    return stats && `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size}`;
  } catch {
    // What the path takes for a folder is a file.
    return undefined;
  }
}

export function digest(value: unknown): string {
  // Loaded late, since most builds never need it.
  const { createHash } = require("node:crypto") as typeof import("node:crypto");
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 16);
}

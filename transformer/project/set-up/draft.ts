/** A project's files with the edits that `init` would make, before any is written. */
import { isUtf8 } from "node:buffer";
import { accessSync, constants, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { posix, relative, resolve } from "node:path";
import { up } from "empathic/walk";
import { slashes } from "../../core/files.js";

/** The one spelling of a path in a draft: relative to the working directory. */
export function pathOf(...parts: string[]): string {
  return slashes(relative(".", resolve(...parts))) || ".";
}

/** A folder and those above it. */
export const upwardsFrom = (folder: string): string[] => up(folder).map((one) => pathOf(one));

export class Draft {
  readonly changes = new Map<string, { before: string; after: string }>();
  /** Grows with each edit. */
  revision = 0;

  has(name: string): boolean {
    return this.changes.has(name) || (existsSync(name) && statSync(name).isFile());
  }

  read(name: string): string | undefined {
    return (
      this.changes.get(name)?.after ?? (this.has(name) ? readFileSync(name, "utf8") : undefined)
    );
  }

  /** Leaves alone a file that is not this project's to change, or whose other bytes would be lost. */
  write(name: string, after: string): void {
    if (after === this.read(name) || /^\.\.\/|(?:^|\/)node_modules\//.test(name)) return;
    if (existsSync(name) && !(isWritable(name) && isUtf8(readFileSync(name)))) return;
    this.revision++;
    this.changes.set(name, {
      before: this.changes.get(name)?.before ?? this.read(name) ?? "",
      after,
    });
  }

  /** The first of the names that is a file in the folder. */
  first(folder: string, names: readonly string[]): string | undefined {
    return names.map((name) => pathOf(folder, name)).find((path) => this.has(path));
  }

  /** The files of a folder whose names match. */
  list(folder: string, pattern: RegExp): string[] {
    const names = existsSync(folder) && !this.has(folder) ? readdirSync(folder) : [];
    const added = [...this.changes.keys()].filter((path) => posix.dirname(path) === folder);
    return [...new Set([...names.map((name) => pathOf(folder, name)), ...added])].filter(
      (path) => pattern.test(posix.basename(path)) && this.has(path),
    );
  }
}

function isWritable(name: string): boolean {
  try {
    accessSync(name, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** A project's files with the edits that `init` would make, before any is written. */
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";

/** Something that keeps lazyval from seeing the sources. */
export interface Finding {
  readonly file: string;
  readonly cause: string;
  readonly fix: string;
  /** The sources would be compiled all the same. */
  readonly isAdvice?: boolean;
  /** Makes the fix in the draft, as far as that is safe. */
  readonly mend?: (() => void) | undefined;
}

export type Check = (draft: Draft) => Finding[];

/** Paths are relative to the working directory. */
export class Draft {
  readonly changes = new Map<string, { before: string; after: string }>();

  read(name: string): string | undefined {
    const isFile = statSync(name, { throwIfNoEntry: false })?.isFile();
    return this.changes.get(name)?.after ?? (isFile ? readFileSync(name, "utf8") : undefined);
  }

  write(name: string, after: string): void {
    if (after !== this.read(name)) {
      this.changes.set(name, {
        before: this.changes.get(name)?.before ?? this.read(name) ?? "",
        after,
      });
    }
  }

  /** The files of a folder whose names match. */
  list(pattern: RegExp, folder = "."): string[] {
    const names = existsSync(folder)
      ? readdirSync(folder).map((name) => (folder === "." ? name : `${folder}/${name}`))
      : [];
    const all = new Set([...names, ...(folder === "." ? this.changes.keys() : [])]);
    return [...all].filter((name) => pattern.test(name) && this.read(name) !== undefined);
  }
}

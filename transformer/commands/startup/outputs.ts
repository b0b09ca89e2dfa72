/** Copies of built files, so that two builds can take turns in one place, and an instrumented one leaves nothing behind. */
import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { filesUnder } from "../../core/files.js";
import { SIDE_FOLDER } from "../../project/lazy-imports/side-files.js";

/** By path. A file that is not there has no entry. */
export type Copies = ReadonlyMap<string, { readonly bytes: Buffer; readonly mode: number }>;

/** Of all that a bundler may have written under a folder, and of the files in `loaded`. */
export function copiesOf(root: string, loaded: readonly string[]): Copies {
  const paths = filesUnder(root, [
    "**/*.{js,mjs,cjs,map}",
    `**/${SIDE_FOLDER}/**`,
    `**/${SIDE_FOLDER}/.*/**`,
  ]);
  return new Map(
    [...paths, ...loaded].flatMap((path) => {
      const stats = statSync(path, { throwIfNoEntry: false });
      return stats?.isFile() ? [[path, { bytes: readFileSync(path), mode: stats.mode }]] : [];
    }),
  );
}

const areEqual = (a: Buffer | undefined, b: Buffer | undefined): boolean =>
  a && b ? a.equals(b) : a === b;

export function differing(a: Copies, b: Copies): string[] {
  return [...new Set([...a.keys(), ...b.keys()])].filter(
    (path) => !areEqual(a.get(path)?.bytes, b.get(path)?.bytes),
  );
}

/** Takes the files from one state to the other. One that is in neither has been edited meanwhile, and stays. */
export function exchange(paths: readonly string[], from: Copies, to: Copies): void {
  for (const path of paths) {
    const now = statSync(path, { throwIfNoEntry: false }) && readFileSync(path);
    if (!areEqual(now, from.get(path)?.bytes)) continue;
    const copy = to.get(path);
    if (copy) {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, copy.bytes, { mode: copy.mode });
    } else rmSync(path, { force: true });
  }
}

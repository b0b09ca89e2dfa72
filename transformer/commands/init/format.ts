/** Has the project's own tools lay out what `init` has written, and sort its imports. */
import spawn from "cross-spawn";
import { readSource } from "../../core/files.js";
import { replaceFile } from "../../project/files/replace-file.js";
import { environmentWith } from "../../project/processes/commands.js";
import type { Draft } from "../../project/set-up/draft.js";
import type { Package } from "../../project/set-up/packages.js";

/** By package. A linter comes before the formatters, which have the last word. */
const FORMATTERS = {
  eslint: "eslint --fix",
  xo: "xo --fix",
  "@biomejs/biome": "biome check --write --linter-enabled=false --no-errors-on-unmatched",
  prettier: "prettier --write --ignore-unknown",
  oxfmt: "oxfmt",
  dprint: "dprint fmt",
};
/** In milliseconds. */
const PATIENCE = 60_000;

const linesOf = (text: string): string[] =>
  text.split("\n").map((line) => line.replace(/,?\r?$/, ""));

export function format({ changes }: Draft, root: Package): void {
  for (const [name, line] of changes.size ? Object.entries(FORMATTERS) : []) {
    if (!root.rangeOf(name)) continue;
    const [program, ...args] = line.split(" ");
    const written = new Map([...changes.keys()].map((file) => [file, readSource(file) ?? ""]));
    // What it still finds fault with is the project's own check to report.
    spawn.sync(program!, [...args, ...[...written.keys()].map((file) => `./${file}`)], {
      env: environmentWith(),
      stdio: "ignore",
      timeout: PATIENCE,
    });
    for (const [file, text] of written) {
      const { before, after } = changes.get(file)!;
      const [ours, theirs] = [new Set(linesOf(text)), new Set(linesOf(readSource(file) ?? ""))];
      // It has changed a line of the user's, so that file is not one that it keeps.
      const isForeign = before && linesOf(before).some((one) => ours.has(one) && !theirs.has(one));
      if (isForeign) replaceFile(file, (after.startsWith("\ufeff") ? "\ufeff" : "") + text);
    }
  }
}

/** Has the project's own tools lay out what `init` has written, and sort its imports. */
import spawn from "cross-spawn";
import { readFileSync } from "node:fs";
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

function run(line: string, files: readonly string[]): void {
  if (!files.length) return;
  const [program, ...args] = line.split(" ");
  // What it still finds fault with is the project's own check to report.
  spawn.sync(program!, [...args, ...files.map((file) => `./${file}`)], {
    env: environmentWith(),
    stdio: "ignore",
    timeout: PATIENCE,
  });
}

/** Call this before the draft is written, and its result after. A tool is given new files, and those that already pass it. */
export function prepareFormatting({ changes }: Draft, root: Package): () => void {
  const existing = [...changes.keys()].filter((file) => changes.get(file)!.before);
  const runs = Object.entries(FORMATTERS)
    .filter(([name]) => root.rangeOf(name))
    .map(([, line]): [string, string[]] => {
      run(line, existing);
      const untidy = existing.filter(
        (file) => readFileSync(file, "utf8") !== changes.get(file)!.before,
      );
      for (const file of untidy) replaceFile(file, changes.get(file)!.before);
      return [line, [...changes.keys()].filter((file) => !untidy.includes(file))];
    });
  return () => runs.forEach(([line, files]) => run(line, files));
}

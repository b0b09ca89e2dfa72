// Reads the examples out of the manual, so that the tests run what the reader sees.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./scratch.mjs";

/** Each fenced block, with the heading above it and the file name in its `title="…"`, if any. */
export function blocksOf(page) {
  const blocks = [];
  let heading;
  const text = readFileSync(join(ROOT, page), "utf8");
  for (const [, title, language, info, code] of text.matchAll(
    /^#+ (.*)$|^```(\w+)(.*)\n([^]*?)^```$/gm,
  )) {
    if (title) heading = title;
    else {
      blocks.push({
        heading,
        language,
        info: info.trim(),
        file: /title="(.*?)"/.exec(info)?.[1],
        code,
      });
    }
  }
  return blocks;
}

/** The files and the commands of one recipe of docs/setup.md. */
export function recipe(heading) {
  const blocks = blocksOf("docs/setup.md").filter((block) => block.heading === heading);
  const commands = blocks
    .findLast(({ language }) => language === "sh")
    .code.trim()
    .split("\n");
  return {
    files: Object.fromEntries(
      blocks.filter(({ file }) => file).map(({ file, code }) => [file, code]),
    ),
    commands,
    command: commands.at(-1),
  };
}

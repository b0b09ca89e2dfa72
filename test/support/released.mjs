// fixtures/frozen-programs holds what each release compiled its fixtures to, with their traces. A file has
// a program's files one after another, each under a line that names it. None is ever regenerated.
import { join } from "node:path";
import { readFiles, ROOT, scratchProject, writeFiles } from "./scratch.mjs";

/** Lays out those of one format as a compiled project. */
export function releasedPrograms(format) {
  const directory = scratchProject({});
  const fixtures = Object.entries(readFiles(join(ROOT, `fixtures/frozen-programs/${format}`))).map(
    ([name, text]) => {
      const [, ...parts] = text.split(/^\/\/ ----- (.*)\n/m);
      const files = Object.fromEntries(
        parts.flatMap((part, at) => (at % 2 ? [] : [[part, parts[at + 1]]])),
      );
      writeFiles(join(directory, "out", name), files);
      return { name, trace: files["expected.txt"] };
    },
  );
  return { directory, fixtures };
}

// A library is built and installed; consumers see only its JavaScript and declarations.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Project, tsconfig } from "../support/environments.mjs";
import { readFiles, ROOT } from "../support/scratch.mjs";

const fixture = readFiles(join(ROOT, "fixtures/library"));

test.each([
  [6, "tspc"],
  [5.5, "tspc"],
  [7, "lazyval"],
])(
  "on TypeScript %s, consumers with and without lazyval get what they should",
  (version, command) => {
    const library = new Project(version, {
      "src/index.ts": fixture["index.ts"],
      "tsconfig.json": tsconfig({ declaration: true, removeComments: true }),
    });
    library.run(command);
    for (const [build, name] of [
      [command, "compiled"],
      ["tsc", "uncompiled"],
    ]) {
      const consumer = new Project(version, {
        "src/main.ts": fixture[`${name}.ts`],
        "node_modules/library/package.json": { type: "module", main: "index.js" },
      });
      cpSync(library.path("dist"), consumer.path("node_modules/library"), { recursive: true });
      expect(consumer.run(`${build} && node dist/main.js`)).toBe(fixture[`${name}.txt`]);
    }
  },
);

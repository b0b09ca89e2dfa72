// fixtures/frozen holds what released versions compiled fixtures/library to. It is never regenerated.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { compile, projectOf, ROUTES, run } from "./support/compile.mjs";
import { load, readFiles, ROOT, writeFiles } from "./support/scratch.mjs";

const fixture = readFiles(join(ROOT, "fixtures/library"));
const FROZEN = join(ROOT, "fixtures/frozen");

// The consumer is ESM, so with a CommonJS library two copies of the runtime are at work.
describe.each(readdirSync(FROZEN))("the output %s", (name) => {
  test.each(ROUTES)("serves a consumer compiled today by $name", (route) => {
    const directory = projectOf({
      "main.ts": fixture["compiled.ts"],
      "other.ts": fixture["uncompiled.ts"],
    });
    writeFiles(join(directory, "node_modules/library"), readFiles(join(FROZEN, name)));
    expect(compile(directory, route).errors).toEqual([]);
    expect(run(directory)).toEqual([fixture["compiled.txt"]]);
    writeFiles(directory, {
      "out/other.js": load("typescript").transpile(fixture["uncompiled.ts"], {
        module: 99,
        target: 99,
      }),
    });
    expect(run(directory, ["other.js"])).toEqual([fixture["uncompiled.txt"]]);
  });

  test("of a consumer works with a library compiled today", () => {
    const directory = projectOf({ "index.ts": fixture["index.ts"] }, { target: "es2022" });
    const { outputs } = compile(directory);
    writeFiles(directory, {
      "node_modules/library/package.json": { type: "module", main: "index.js" },
      "node_modules/library/index.js": outputs["index.js"],
      "out/consumer.mjs": readFiles(join(FROZEN, name))["consumer.mjs"],
    });
    expect(run(directory, ["consumer.mjs"])).toEqual([fixture["compiled.txt"]]);
  });
});

test("the frozen output calls everything that format 1 exports", () => {
  const used = Object.values(readFiles(FROZEN))
    .join("")
    .match(/(?<=\$lazyval\.)\w+/g);
  expect(Object.keys(load("lazyval/runtime/v1")).filter((name) => !used.includes(name))).toEqual(
    [],
  );
});

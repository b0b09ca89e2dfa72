// Node's module hooks change from one minor release to the next, most of all for CommonJS.
import { describe, expect, test } from "vitest";
import { Project, tsconfig } from "../support/environments.mjs";
import { nodeOf } from "../support/nodes.mjs";

/** Hooks in a thread of their own, the first synchronous ones, those mended, and those that use the real loader. */
const RELEASES = process.env.RELEASES?.split(" ") ?? ["20", "22.17", "24", "26"];

const FILES = {
  "tsconfig.json": tsconfig({ module: "nodenext", paths: { "@own/*": ["./src/*"] } }),
  "node_modules/old/package.json": {},
  "node_modules/old/index.js": '#!/usr/bin/env node\nmodule.exports = require("./cache");\n',
  "node_modules/old/cache.js": "exports.cache = typeof require.cache;\n",
  "src/log.cts": "export function skip(/** @byName */ value: unknown): void {}\n",
  "src/state.cts": `import { skip } from "@own/log.cjs";
export let state = "deferred";
skip((state = "eager"));
export const real = [typeof require.cache, require.resolve("./log.cjs").slice(-7)].join(" ");
`,
  "src/barrel.cts": 'export * from "./inner.cjs";\nexport * from "old";\n',
  "src/inner.cts": 'export * from "./state.cjs";\nexport * from "./barrel.cjs";\n',
  "src/plain.mts": "export const plain: number = 4;\n",
  "src/waits.mts": "export const waited: number = await 5;\n",
};

describe.each(RELEASES)("Node %s", (release) => {
  const run = (name, source, flag = "--import") =>
    new Project(7, { ...FILES, [name]: source }).try(
      `${nodeOf(release)} ${flag} lazyval/register ${name}`,
    );

  test("imports JSON without its attribute, as tsx does", () => {
    const main = `import manifest, { type } from "../package.json";
import same from "./../package.json" with { type: "json" };
console.log(manifest.type, type, same.type);`;
    expect(run("src/main.mts", main)).toMatchObject({
      status: 0,
      stdout: "module module module\n",
    });
  });

  test.each(["--import", "--require"])("gives CommonJS the real require, under %s", (flag) => {
    const main = `import { state, real } from "./barrel.cjs";
import { plain } from "./plain.mjs";
console.log(state, real, plain, require.main === module);`;
    expect(run("src/main.cts", main, flag)).toMatchObject({
      status: 0,
      stdout: "deferred object log.cts 4 true\n",
    });
  });

  test("gives an ES module the names that CommonJS exports, and a package its real require", () => {
    const main = `import { state, real } from "./state.cjs";
import * as barrel from "./barrel.cjs";
import { cache } from "old";
console.log(state, real, barrel.state, barrel.cache, cache);`;
    expect(run("src/main.mts", main)).toMatchObject({
      status: 0,
      stdout: "deferred object log.cts deferred object object\n",
    });
  });

  test("keeps import() in CommonJS, as tsc does under nodenext", () => {
    const main = 'import("./waits.mjs").then(({ waited }) => console.log(waited));';
    expect(run("src/main.cts", main)).toMatchObject({ status: 0, stdout: "5\n" });
  });

  test("maps the stack traces of CommonJS", () => {
    const main =
      'import { skip } from "./log.cjs";\nenum E { A }\nskip(E.A);\n  throw new Error();';
    expect(run("src/main.cts", main).output).toContain("main.cts:4:9");
  });
});

// `lazyval startup` on bundles. test/stacks has the same for tsup and tsdown.
import { expect, test } from "vitest";
import { slowIf } from "../support/slow.mjs";
import { improvesBundle, open, packageOf } from "../support/start-up.mjs";

for (const [tool, format, minify, environment, isSlow] of [
  ["esbuild", "cjs", true, 6, false],
  ["esbuild", "esm", false, 7, true],
  ["Rolldown", "esm", true, 7, false],
  ["Rolldown", "cjs", false, 6, true],
]) {
  test(`tags and guards the ${format} of ${tool}, with minify ${minify}`, slowIf(isSlow), () => {
    improvesBundle(expect, tool, format, minify, environment);
  });
}

const bundled = (files) =>
  open(
    {
      "build.mjs": `import { build } from "esbuild";
import lazyval from "lazyval/esbuild";
await build({ entryPoints: ["src/main.tsx"], outdir: "dist", bundle: true, platform: "node", format: "esm", minify: true,
  jsxFactory: "h", plugins: process.argv[2] ? [] : [lazyval()] });`,
      ...files,
    },
    { build: "node build.mjs" },
  );

test("without a file of allowances, --check goes by what ran inside the bundle", () => {
  const project = bundled({
    ...packageOf("inner"),
    "src/main.tsx":
      'import { value } from /** @lazy */ "inner";\nconsole.log(process.argv[2] && value);',
  });
  const check = (args) => project.try(`lazyval startup --check -- node dist/main.js ${args}`);
  expect(check("").status).toBe(0);
  expect(check("read")).toMatchObject({
    status: 1,
    output: expect.stringContaining('src/main.tsx:1 reads "inner"'),
  });
  project.run("node build.mjs without-the-plugin");
  expect(check("")).toMatchObject({ status: 1, output: expect.stringContaining("Build it again") });
});

test("probes change nothing that a program can see", () => {
  const project = bundled({
    "src/parts.ts": `export const counter = { n: 0, up() { return ++this.n; } };
export class Base<T = 1> { kind?: T; }
export const Item = () => "item";
export const tag = (parts: TemplateStringsArray) => parts[0];
export const enum Kind { A = 1 }
export interface Shape {}`,
    "src/main.tsx": `#!/usr/bin/env node
"use strict"
import assert from "node:assert"
import * as parts from "./parts.js"
import { Base, counter, Item, Kind, type Shape, tag } from "./parts.js"
const h = (type: any, _: unknown, ...children: unknown[]): unknown => (typeof type === "string" ? children : type())
const TABLE = { Item, nested: [{ base: Base }] } as const
let turns = 0
const turn = () => ([turns] = [turns + 1])
enum Own { A = Kind.A }
class Sub extends Base<2> implements Shape {}
counter.n++
parts.counter.n += 1;
(counter.up as () => number)()
delete (counter as any).none
assert.deepEqual(
  [counter?.up(), { tag }.tag\`x\`, new parts.Base() instanceof TABLE.nested[0].base, new Sub().kind, <p><Item /></p>, turn(), Own.A, TABLE.Item()],
  [4, "x", true, undefined, ["item"], [1], 1, "item"],
)
export { counter }
export default tag`,
  });
  expect(project.run("lazyval startup -- node dist/main.js")).toContain("takes");
});

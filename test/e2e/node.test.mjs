import { describe, expect, test } from "vitest";
import { recipe } from "../support/docs.mjs";
import { Project, SHOP, tsconfig } from "../support/environments.mjs";
import { nodeOf } from "../support/nodes.mjs";

describe.each([6, 7].flatMap((version) => [20, 24].map((node) => [version, node])))(
  "TypeScript %s, Node %s",
  (version, node) => {
    const command = () => recipe("Node").command.replace("node", nodeOf(node));

    test.each(["module", "commonjs", undefined])(
      "runs the example in a package of type %s",
      (type) => {
        const project = new Project(version, {
          ...SHOP.files,
          "package.json": { type },
          "tsconfig.json": tsconfig({ module: "preserve", paths: { "@shop/*": ["./src/*"] } }),
          "src/order.ts": SHOP.files["src/order.ts"].replace("./prices.js", "@shop/prices"),
        });
        expect(project.try(command())).toMatchObject({ status: 0, output: SHOP.trace });
      },
    );

    test("maps stack traces, and needs no tsconfig", () => {
      const project = new Project(version, {
        "src/main.ts":
          "enum E { A }\nconst run = (/** @byName */ value: unknown) => value;\nconst fail = (): never => { throw new Error(); };\n  run([E.A, fail()]);\nexport {};",
      });
      const { output } = project.try(`rm tsconfig.json && ${command()}`);
      for (const place of ["3:35", "4:13", "2:48", "4:3"]) {
        expect(output).toContain(`src/main.ts:${place}`);
      }
    });

    test.each([
      ["/** @lazy */ let x = 1;", /src\/main\.ts\(1,5\): error TS77001/],
      ["const x = ;", /main\.ts\(1,11\): error TS1109/],
    ])("fails on %s", (source, message) => {
      expect(new Project(version, { "src/main.ts": source }).try(command())).toMatchObject({
        status: 1,
        output: expect.stringMatching(message),
      });
    });
  },
);

describe.each([20, 24].flatMap((node) => ["module", "commonjs"].map((type) => [node, type])))(
  "the compiler keeps apart from a program on Node %s, of type %s",
  (node, type) => {
    const projectOf = (main, files) =>
      new Project(6, { "package.json": { type }, "src/main.ts": main, ...files });

    test("and takes next to none of its heap", () => {
      const project = projectOf(`/** @lazy */ const used = (gc(), process.memoryUsage().heapUsed);
console.log(used);
export {};`);
      const heapOf = (args) => Number(project.run(`${nodeOf(node)} --expose-gc ${args}`));
      const alone = heapOf(`-p '(gc(), process.memoryUsage().heapUsed)'`);
      // TypeScript by itself would take 20 MB.
      expect(heapOf("--import lazyval/register src/main.ts") - alone).toBeLessThan(5e6);
    });

    test("and is not touched by its mocks, nor runs its preloads", () => {
      const project = projectOf(
        `import fs from "node:fs";
fs.statSync = fs.readdirSync = () => { throw new Error("mocked"); };
void import("./late.js");`,
        {
          "src/late.ts":
            '/** @lazy */ const unread = console.log("read");\nconsole.log("late");\nexport {};',
          "first.cjs": `if (/lazyval/.test(process.argv[1]?.split("node_modules")[1])) require("fs").writeSync(1, "again");`,
        },
      );
      const command = `NODE_OPTIONS="-r ./first.cjs" ${nodeOf(node)} -r ./first.cjs --import lazyval/register src/main.ts`;
      expect(project.run(command)).toBe("late\n");
    });

    test("and ends it, if the compiler runs out of memory", () => {
      const numbers = `export const all = [${"[0],".repeat(500_000)}];`;
      const { status, output } = projectOf(numbers).try(
        `timeout 120 ${nodeOf(node)} --max-old-space-size=64 -r lazyval/register src/main.ts`,
      );
      expect(output).toMatch(/memory/);
      expect([0, 124]).not.toContain(status);
    });
  },
);

test("Node keeps the bytecode of a build tool's modules, but not of a program's or under coverage", () => {
  const project = new Project(7, {
    "src/main.ts": "/** @lazy */ export const one = 1;",
    "asks.ts": 'console.log(typeof require("node:module").getCompileCacheDir());',
    "package.json": {},
    "build.mjs": `import { build } from "esbuild";
import lazyval from "lazyval/esbuild";
await build({ entryPoints: ["src/main.ts"], write: false, plugins: [lazyval()] });`,
  });
  const isKept = (args, variables = "") =>
    project
      .run(`rm -rf tmp; mkdir tmp; TMPDIR=$PWD/tmp ${variables} ${nodeOf(24)} ${args} && ls tmp`)
      .includes("node-compile-cache");
  expect([
    isKept("build.mjs"),
    isKept("../../node_modules/.bin/lazyval"),
    isKept("build.mjs", "NODE_V8_COVERAGE=coverage"),
  ]).toEqual([true, true, false]);
  expect(project.run(`${nodeOf(24)} --import lazyval/register asks.ts`)).toBe("undefined\n");
});

test("each bundler's plugin turns Node's cache on before it reads the compiler", () => {
  const project = new Project(7, {});
  const hosts = ["vite", "rollup", "rolldown", "esbuild", "webpack", "rspack", "loader", "next"];
  const isCached = (host) =>
    project
      .try(
        `TMPDIR=$PWD NODE_DEBUG_NATIVE=COMPILE_CACHE ${nodeOf(24)} -e 'require("lazyval/${host}")'`,
      )
      .output.includes("transformer/core/pipeline.js");
  expect(hosts.filter(isCached)).toEqual(hosts);
});

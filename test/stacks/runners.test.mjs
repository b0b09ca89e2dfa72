// Jest, Mocha, tsx, ts-node, Bun, tsdown and tsup.
import { describe, expect, test } from "vitest";
import { Project, tsconfig } from "../support/environments.mjs";
import { lastResult, probeFiles, Stack } from "./stack.mjs";

const MAIN = `import { probe } from "./probe.js";\nconsole.log(probe());\n`;
const CONFIG = tsconfig({ plugins: undefined, types: ["node"], isolatedModules: true });

function stackWith(environment, manifest, files, node) {
  return new Stack(environment, {
    files: {
      ...probeFiles(),
      "src/main.ts": MAIN,
      "package.json": manifest,
      "tsconfig.json": CONFIG,
      ...files,
    },
    node,
  }).setUp();
}

/** Runs a command before and after the tag is removed, so that any cache of the tool is tried. */
function expectToggle(stack, command) {
  expect(stack.try(command).output).toContain("deferred false");
  stack.edit("src/log.ts", "@byName", "plain");
  expect(stack.try(command).output).toContain("eager false");
}

describe("Jest", () => {
  const TEST = `import { expect, jest, test } from "@jest/globals";
import { skip } from "./barrel.js";
import { name } from "./mocked.js";
import { probe } from "./probe.js";
jest.mock("./mocked.js", () => ({ name: "mock" }));
test("runs", () => {
  skip(name.length); console.log(probe(), new Error().stack!.split("\\n")[1]);
  expect(name).toBe("mock");
});`;
  const BABEL = {
    presets: [["@babel/preset-env", { targets: { node: "current" } }], "@babel/preset-typescript"],
  };

  test.each([
    [
      "stacks",
      "ts-jest",
      {
        "tsconfig.json": tsconfig({
          plugins: undefined,
          module: "commonjs",
          moduleResolution: "bundler",
          types: ["node"],
        }),
      },
    ],
    ["stacks", "ts-jest", {}],
    ["stacks", "babel-jest", { "babel.config.json": BABEL }],
    ["stacks on 7", "@swc/jest", {}],
    ["stacks on 7", undefined, {}],
  ])("%s, in front of %s", (environment, transformer, files) => {
    const jest = {
      transform: transformer && { "\\.ts$": transformer },
      moduleNameMapper: { "^(\\..*)\\.js$": "$1" },
    };
    // SWC hoists only the global `jest`.
    const source = transformer === "@swc/jest" ? TEST.replace("jest, ", "") : TEST;
    const stack = stackWith(
      environment,
      { scripts: { test: "jest" }, jest },
      { ...files, "src/a.test.ts": source, "src/mocked.ts": 'export const name = "real";' },
      20,
    );
    expect(stack.try("jest --coverage")).toMatchObject({
      status: 0,
      output: expect.stringContaining("a.test.ts:7:43"),
    });
    expectToggle(stack, "jest");
  });
});

describe.each([20, 24])("Node %s", (node) => {
  const MOCHA = {
    "src/main.ts": `${MAIN}declare const it: (name: string, run: () => void) => void;\nit("runs", () => {});`,
  };
  test.each([
    ["stacks on 7", "tsx src/main.ts", "module"],
    ["stacks on 7", "tsx src/main.ts", "commonjs"],
    ["stacks", "ts-node src/main.ts", "commonjs"],
    ["stacks", "node -r ts-node/register src/main.ts", "commonjs"],
    ["stacks on 7", "mocha src/main.ts", "module", MOCHA],
    ["stacks on 7", "mocha -r tsx src/main.ts", "commonjs", MOCHA],
  ])("%s: %s, in a package of type %s", (environment, start, type, files) => {
    expectToggle(stackWith(environment, { type, scripts: { start } }, files, node), "npm start");
  });

  test.each(["tsx", "node"])("%s gives a lazy import the copy that import gets", (runner) => {
    const main = `import * as all from /** @lazy */ "esm";
import five from /** @lazy */ "esm";
console.log(five, Object.keys(all), all === (await import("esm")));`;
    const scripts = { start: `${runner} src/main.ts` };
    const files = {
      "src/main.ts": main,
      "node_modules/esm/package.json": { type: "module" },
      "node_modules/esm/index.js": 'console.log("loads");\nexport default 5;\n',
    };
    const stack = stackWith("stacks on 7", { type: "module", scripts }, files, node);
    expect(stack.run("npm start --silent")).toBe("loads\n5 [ 'default' ] true\n");
  });

  test("--watch", async () => {
    const stack = stackWith(
      "stacks on 7",
      { type: "module", scripts: { dev: "node --watch src/main.ts" } },
      {},
      node,
    );
    const server = stack.serve("npm run dev");
    await stack.followsToggle(lastResult(server), server);
  });
});

test("Bun refuses TypeScript 7, and the doctor says so", () => {
  const manifest = { devDependencies: { "@types/bun": "latest" } };
  const stack = new Stack("stacks on 7", {
    files: { ...probeFiles(), "src/main.ts": MAIN, "package.json": manifest },
  });
  expect(stack.run("lazyval init")).toContain("typescript@6");
  expect(stack.try("bun --preload lazyval/bun src/main.ts")).toMatchObject({
    status: 1,
    output: expect.stringContaining("TS77026"),
  });
});

test("Bun", async () => {
  const environment = "stacks";
  const stack = stackWith(
    environment,
    { type: "module", devDependencies: { "@types/bun": "latest" } },
    {
      "build.ts":
        'await Bun.build({ entrypoints: ["src/main.ts"], outdir: "dist" });\nexport {};\n',
      "src/a.test.ts": `import { test } from "bun:test";\n${MAIN}test("runs", () => {});`,
    },
  );
  for (const command of ["bun src/main.ts", "bun test", "bun build.ts && node dist/main.js"]) {
    expect(stack.try(command)).toMatchObject({
      status: 0,
      output: expect.stringContaining("deferred false"),
    });
  }
  const server = stack.serve("bun --watch src/main.ts");
  await stack.followsToggle(lastResult(server), server);
  expect(stack.run("rm bunfig.toml && bun --preload lazyval/register src/main.ts")).toBe(
    "deferred false\n",
  );
});

test("Bun gives a lazy import of CommonJS the default that it gives an ordinary one", () => {
  const stack = stackWith(
    "stacks",
    { type: "module", devDependencies: { "@types/bun": "latest" } },
    {
      "node_modules/five/package.json": {},
      "node_modules/five/index.js": "exports.__esModule = true;\nexports.default = 5;\n",
      "node_modules/named/package.json": {},
      "node_modules/named/index.js": "exports.__esModule = true;\nexports.n = 1;\n",
      "src/main.ts": `import five from /** @lazy */ "five";
import named from /** @lazy */ "named";
console.log(five, named.n);`,
    },
  );
  expect(stack.run("bun src/main.ts")).toBe("5 1\n");
  stack.edit("src/main.ts", "@lazy", "");
  expect(stack.run("bun src/main.ts")).toBe("5 1\n");
});

test.each([
  [
    "tsdown src/main.ts src/barrel.ts --dts --no-fixed-extension",
    { isolatedDeclarations: true, declaration: true },
  ],
  ["tsdown src/main.ts src/barrel.ts --dts --no-fixed-extension", { removeComments: true }],
  ["tsup src/main.ts src/barrel.ts --dts --format esm", { ignoreDeprecations: "6.0" }],
])("%s with %o bundles the runtime, and keeps tags in declarations", async (build, options) => {
  const manifest = { type: "module", scripts: { build }, devDependencies: { lazyval: "*" } };
  const stack = stackWith("stacks", manifest, {
    "tsconfig.json": tsconfig({ plugins: undefined, ...options }),
  });
  stack.run("npm run build");
  expect(stack.run("cat dist/*.js")).not.toMatch(/from ["']lazyval/);
  expect(stack.run("cat dist/*.d.ts")).toMatch(
    /\/\*\* @byName \*\/\s*value[^]*\/\*\* @lazy \*\/\s*(export )?declare const isAdmin/,
  );
  const server = stack.serve("npm run build -- --watch");
  await server.next(/Rebuilt in|Build complete|DTS.*success/);
  await stack.followsToggle(() => stack.try("node dist/main.js").output, server);
});

test.each(["treeshake", "splitting"])("tsup's CommonJS with %s loads a lazy external", (option) => {
  const project = new Project("stacks", {
    "package.json": {},
    "tsconfig.json": CONFIG,
    "src/main.ts": 'import { sep } from /** @lazy */ "node:path/posix";\nconsole.log(sep);',
    "tsup.config.mjs": `import lazyval from "lazyval/esbuild";
export default { entry: ["src/main.ts"], format: "cjs", ${option}: true, esbuildPlugins: [lazyval()] };`,
  });
  project.run("tsup");
  expect(project.run("node dist/main.js")).toBe("/\n");
});

// A compiled library with lazy imports, under each tool of the manual's table and without our plugin.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { BUN, environment, Project, tsconfig } from "../support/environments.mjs";
import { nodeOf, programOf } from "../support/nodes.mjs";
import { readFiles, ROOT } from "../support/scratch.mjs";

const DEPENDENCIES = {
  "node_modules/dual/package.json": {
    name: "dual",
    exports: { types: "./esm.d.mts", import: "./esm.mjs", require: "./cjs.cjs" },
  },
  "node_modules/dual/esm.mjs":
    'console.log("dual loads");\nexport let count = 0;\nexport default () => ++count;\n',
  "node_modules/dual/esm.d.mts": "export let count: number;\nexport default function (): number;\n",
  "node_modules/dual/cjs.cjs": 'throw new Error("the wrong copy");\n',
  "node_modules/plain/package.json": { name: "plain" },
  "node_modules/plain/index.js": 'exports.word = "plain";\n',
  "node_modules/plain/index.d.ts": "export const word: string;\n",
};
const MANIFEST = {
  name: "library",
  version: "1.0.0",
  type: "module",
  files: ["dist"],
  exports: "./dist/index.js",
  imports: { "#plain": "plain" },
  dependencies: { dual: "*", plain: "*" },
};
const LIBRARY = {
  ...DEPENDENCIES,
  "package.json": MANIFEST,
  "tsconfig.json": tsconfig({ lib: ["es2022", "dom"] }),
  "src/index.ts": `import { work } from /** @lazy */ "./deep/work.js";
import { word } from /** @lazy */ "#plain";
export const run = () => [work(), word].join(" ");`,
  "src/deep/work.ts":
    'import bump, { count } from "dual";\nexport const work = () => (bump(), count);',
  "tsdown.config.mjs": `import lazyval from "lazyval/rolldown";
export default { entry: "src/index.ts", fixedExtension: false, dts: false, plugins: [lazyval()] };`,
  "tsup.config.mjs": `import lazyval from "lazyval/esbuild";
export default { entry: ["src/index.ts"], format: "esm", esbuildPlugins: [lazyval()] };`,
};

const MAIN = `import { run } from "library";
console.log("start");
console.log(run());
import("dual").then(({ count }) => console.log(count));`;
const TRACES = {
  Lazy: "start\ndual loads\n1 plain\n1\n",
  Ordinary: "dual loads\nstart\n1 plain\n1\n",
};
const webpackConfig = `module.exports = ({ target }) => ({
  mode: "production",
  target,
  entry: "./main.js",
  module: { parser: { javascript: { dynamicImportMode: "eager" } } },
  output: { path: __dirname + "/out", filename: "main.cjs", publicPath: "" },
});`;
const CONSUMER = {
  ...DEPENDENCIES,
  "main.js": MAIN,
  "rollup.config.mjs": `import commonjs from "@rollup/plugin-commonjs";
import resolve from "@rollup/plugin-node-resolve";
const browser = process.env.FOR === "browser";
export default {
  input: "main.js",
  output: { file: "out/main.mjs", inlineDynamicImports: true },
  plugins: [resolve({ browser, exportConditions: browser ? [] : ["node"] }), commonjs()],
};`,
  "vite.config.mjs": `export default ({ isSsrBuild }) => ({
  ssr: { noExternal: true },
  build: { outDir: "out", lib: !isSsrBuild && { entry: "main.js", formats: ["es"], fileName: "main" } },
});`,
  "webpack.config.cjs": webpackConfig,
  "rspack.config.cjs": webpackConfig,
  "mock.test.js": `import { run } from "./linked/dist/index.js";
vi.mock("dual", () => ({ default() {}, count: "mocked" }));
test("is mocked", () => expect(run()).toBe("mocked plain"));`,
  "jest.config.json": {
    transform: {},
    testEnvironmentOptions: { customExportConditions: ["node", "lazyval-eager"] },
  },
  "esm.test.js": `import { jest } from "@jest/globals";
jest.unstable_mockModule("dual", () => ({ default() {}, count: "mocked" }));
const { run } = await import("library");
test("is mocked", () => expect(run()).toBe("mocked plain"));`,
};

const bun = () => join(environment("consumers"), "node_modules", BUN, "bin/bun");
/** A bundle has to run with nothing installed. */
const bundled = (build, file = "main.mjs") =>
  `${build} >&2 && rm -r node_modules && echo '{"type":"module"}' >out/package.json && node out/${file}`;

/** By the first cell of a row of the table. */
const TOOLS = {
  "Node, also under tsx": () =>
    [20, 24].flatMap((node) =>
      ["", "--import tsx"].map((flag) => `${nodeOf(node)} ${flag} main.js`),
    ),
  Bun: () => [`${bun()} main.js`],
  "`bun build` for Node or Bun": () => [
    bundled(`${bun()} build main.js --target node --outfile out/main.mjs`),
    bundled(`${bun()} build main.js --target node --format cjs --outfile out/main.cjs`, "main.cjs"),
    `${bun()} build main.js --target bun --outfile out/main.mjs >&2 && rm -r node_modules && ${bun()} out/main.mjs`,
  ],
  "`bun build` for browsers": () => [bundled(`${bun()} build main.js --outfile out/main.mjs`)],
  "Node with `--no-experimental-require-module` or `--conditions=lazyval-eager`": () =>
    [20, 24].flatMap((node) =>
      ["--no-experimental-require-module", "--conditions=lazyval-eager"].map(
        (flag) => `${nodeOf(node)} ${flag} main.js`,
      ),
    ),
  Deno: () => [`${programOf("deno")} run -A --node-modules-dir=manual main.js`],
  esbuild: () =>
    [
      ["node", "esm", "mjs"],
      ["node", "cjs", "cjs"],
      ["browser", "iife", "cjs"],
    ].map(([platform, format, ending]) =>
      bundled(
        `esbuild main.js --bundle --platform=${platform} --format=${format} --outfile=out/main.${ending}`,
        `main.${ending}`,
      ),
    ),
  Rolldown: () =>
    ["node", "browser"].map((platform) =>
      bundled(`rolldown main.js -p ${platform} -d out`, "main.js"),
    ),
  "Rollup, with `@rollup/plugin-node-resolve`": () =>
    ["node", "browser"].map((platform) => bundled(`FOR=${platform} rollup -c`)),
  webpack: () =>
    ["node", "web"].map((target) => bundled(`webpack --env target=${target}`, "main.cjs")),
  Rspack: () =>
    ["node", "web"].map((target) => bundled(`rspack --env target=${target}`, "main.cjs")),
  Vite: () => ["", "--ssr main.js"].map((flag) => bundled(`vite build ${flag}`, "main.js")),
  ncc: () => [bundled("ncc build main.js -o out", "index.js")],
};
const MOCKING = {
  "Vitest, where `vi.mock` takes effect": () => ["vitest run --globals mock.test"],
  "Jest's ESM mode with the condition `lazyval-eager`": () =>
    [20, 24].map(
      (node) =>
        `PATH=${dirname(nodeOf(node))}:$PATH NODE_OPTIONS=--experimental-vm-modules jest esm.test`,
    ),
};
/** In package-managers.test.mjs. */
const ELSEWHERE = ["Yarn PnP, from Node 22.15 on", "Yarn PnP, before Node 22.15"];

const manual = readFileSync(join(ROOT, "docs/language.md"), "utf8");
const table = /^\| What takes the output .*\n.*\n((?:\|.*\n)+)/m.exec(manual)[1];
const CLAIMS = Object.fromEntries(
  table
    .trim()
    .split("\n")
    .map((row) =>
      row
        .split("|")
        .slice(1, 3)
        .map((cell) => cell.trim()),
    ),
);

test("each row of the table has a test", () => {
  const tested = [...Object.keys({ ...TOOLS, ...MOCKING }), ...ELSEWHERE];
  expect(Object.keys(CLAIMS).sort()).toEqual(tested.sort());
});

describe.each(["lazyval", "tspc", "tsdown", "tsup"])("a library that %s built", (builder) => {
  let packed;
  beforeAll(() => {
    const project = new Project("consumers", LIBRARY);
    project.programs = [dirname(nodeOf(24))];
    project.run(`${builder} && npm pack && tar xf library-1.0.0.tgz`);
    packed = Object.entries(readFiles(project.path("package")));
  });
  const under = (folder) =>
    Object.fromEntries(packed.map(([name, text]) => [`${folder}/${name}`, text]));
  const consumer = () =>
    new Project("consumers", { ...CONSUMER, ...under("node_modules/library"), ...under("linked") });

  test.each(Object.keys(TOOLS))("runs under %s", (tool) => {
    for (const command of TOOLS[tool]()) {
      expect.soft(consumer().run(command), command).toBe(TRACES[CLAIMS[tool]]);
    }
  });

  test.each(Object.keys(MOCKING))("runs under %s", (tool) => {
    expect(CLAIMS[tool]).toBe("Ordinary");
    for (const command of MOCKING[tool]()) {
      expect(consumer().run(`${command} 2>&1`)).toContain("1 passed");
    }
  });
});

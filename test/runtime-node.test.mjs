// Lazy imports on Node, against what `import` gives for the same file.
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { scratchProject } from "./support/scratch.mjs";

const ESM = "export default 5;\nexport const named = 1;\n";
const RENAMED = `${ESM}const other = {};\nexport { other as "module.exports" };\n`;
const COMMONJS = "exports.named = 1;\n";

const FILES = {
  "package.json": { type: "module" },
  "own.js": RENAMED,
  "a b%/own.js": RENAMED,
  "own.cjs": COMMONJS,
  "compiled.cjs": "exports.__esModule = true;\nexports.default = 5;\n",
  "waits.js": "await 0;\n",
  "node_modules/declared/package.json": '\uFEFF{ "type": "module" }',
  "node_modules/declared/deep/index.js": RENAMED,
  "node_modules/typeless/package.json": {},
  "node_modules/typeless/index.js": ESM,
  "node_modules/typeless/index.mjs": RENAMED,
  "node_modules/bare/index.js": "Object.assign(exports, { unseen: 1 });\n",
};

/** Evaluates `code` in a process of its own, since Vitest has another `import`. */
function evaluate(code) {
  const directory = scratchProject({
    ...FILES,
    "main.js": `import { createRequire } from "node:module";
const v1 = createRequire(import.meta.url)("lazyval/runtime/v1");
const load = (name) => v1.nodeNamespace(v1.requireFrom(import.meta.url, name, import.meta.resolve(name)));
try { console.log(JSON.stringify(${code})); } catch (error) { console.log(JSON.stringify(error.message)); }`,
  });
  const options = { cwd: directory, encoding: "utf8", stdio: "pipe" };
  return JSON.parse(execFileSync(process.execPath, ["main.js"], options));
}

test.each([
  "./own.js",
  "./own.js?query",
  "./a b%25/own.js",
  "declared/deep/index.js",
  "typeless/index.js",
  "typeless/index.mjs",
])("the ES module %s is the very namespace", (name) => {
  expect(evaluate(`load("${name}") === (await import("${name}"))`)).toBe(true);
});

test("CommonJS is the same copy, with all of its names", () => {
  expect(evaluate('load("./own.cjs").default === (await import("./own.cjs")).default')).toBe(true);
  expect(evaluate('load("bare/index.js").unseen')).toBe(1);
  expect(evaluate('load("node:path").posix.sep')).toBe("/");
});

test("only Bun takes the default of CommonJS that has __esModule", () => {
  const code = 'load("./compiled.cjs").default';
  expect(evaluate(code)).toEqual({ __esModule: true, default: 5 });
  expect(evaluate(`(process.versions.bun = "1", ${code})`)).toBe(5);
});

test("a module that cannot load says why", () => {
  expect(evaluate('load("./waits.js")')).toContain("'./waits.js' has a top-level await");
  expect(evaluate('load("./missing.js")')).toMatch(/Cannot find module.*missing[^]*main\.js/);
});

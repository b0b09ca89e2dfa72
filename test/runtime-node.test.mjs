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
  "shim.js": 'export * as namespace from "./own.js";\n',
  "late-shim.js": 'export * as namespace from "./late.js";\n',
  "own-url.js": "export const namespace = import.meta.url;\n",
  "loaded.js": "export default import.meta;\n",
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
const v2 = createRequire(import.meta.url)("lazyval/runtime/v2/imports");
const { default: meta } = await import("./loaded.js");
const failure = (action) => { try { action(); } catch (error) { return error; } };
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

test("a side file gives the very namespace, also after a read that failed", () => {
  expect(
    evaluate('v2.importBeside(meta, "./shim.js", "#own") === (await import("./own.js"))'),
  ).toBe(true);
  const read = 'v2.importBeside(meta, "./late-shim.js", "./late.js")';
  const write = 'process.getBuiltinModule("fs").writeFileSync("late.js", "export default 5;")';
  expect(evaluate(`[failure(() => ${read}).code, (${write}, ${read}.default)]`)).toEqual([
    "ERR_MODULE_NOT_FOUND",
    5,
  ]);
});

test("a failed load names its import once, and keeps the cause and its code", () => {
  const failing = (thrown) => `v2.load("m", undefined, () => { throw ${thrown}; })`;
  const shown = (code) =>
    evaluate(`(({ message, code, cause }) => ({ message, code, cause }))(failure(() => ${code}))`);
  const message = "lazyval: 'm' failed to load when its @lazy import was read";
  const cause = { message: "no", code: "E" };
  expect(shown(failing(JSON.stringify(cause)))).toEqual({
    message: `${message}: no`,
    code: "E",
    cause,
  });
  expect(shown(`v2.load("m", undefined, () => ${failing('"no"')})`)).toEqual({
    message: `${message}: no`,
    cause: "no",
  });
  expect(shown(failing("null"))).toEqual({ message: `${message}.`, cause: null });
});

test("a load runs in the context that was kept, where the platform has one", () => {
  const code = `(() => {
    const storage = new (process.getBuiltinModule("async_hooks").AsyncLocalStorage)();
    const kept = storage.run("import", v2.context);
    const read = (context) => storage.run("reader", () => v2.load("m", context, () => storage.getStore()));
    process.getBuiltinModule = () => { throw new Error("not here"); };
    return [read(kept), read(v2.context())];
  })()`;
  expect(evaluate(code)).toEqual(["import", "reader"]);
});

test("a bundle's packages are loaded in order, unless a key still stands for them", () => {
  const code =
    "((all) => (v2.loadPackages('key'), v2.loadPackages([1, 2].map((n) => (by) => all.push(n, by === v2.importBeside))), all))([])";
  expect(evaluate(code)).toEqual([1, true, 2, true]);
});

test("where a late load cannot reach the loader hooks, it says so", () => {
  const message = (setUp, resolve) =>
    evaluate(`(delete process.getBuiltinModule("module").registerHooks, ${setUp},
      failure(() => v2.importBeside({ url: meta.url, resolve: ${resolve} }, "./late-shim.js", "./own.js"))?.message ?? "loaded")`);
  const underYarn = 'process.versions.pnp = "3"';
  expect(message("0", "(path) => `${path}?mocked`")).toContain("--conditions=lazyval-eager");
  expect(message(underYarn, "meta.resolve")).toBe("loaded");
  expect(message(underYarn, '() => meta.resolve("./late-shim.js")')).toContain(
    "--conditions=lazyval-eager",
  );
});

test("a first read requires the side file itself, and only a later one makes a copy", () => {
  const [first, second] = evaluate(
    '[1, 2].map(() => v2.importBeside(meta, "./own-url.js", "./own.js"))',
  );
  expect([first, second]).toEqual([
    expect.stringMatching(/url\.js$/),
    expect.stringContaining("url.js?"),
  ]);
});

test("a Node whose require calls the hooks is left to do so", () => {
  const hooked = "{ url: meta.url, resolve: (path) => `${path}?mocked` }";
  const setUp = 'process.getBuiltinModule("module").registerHooks ??= () => {}';
  expect(evaluate(`(${setUp}, v2.importBeside(${hooked}, "./shim.js", "./own.js").named)`)).toBe(1);
});

test.each([
  ["ERR_REQUIRE_CYCLE_MODULE", "is in a cycle"],
  ["ERR_REQUIRE_ESM_RACE_CONDITION", "an import() has not finished"],
])("Node's refusal %s is explained", (code, reason) => {
  const fails = `() => { throw Object.assign(new Error(), { code: "${code}" }); }`;
  expect(evaluate(`v2.load("m", undefined, ${fails})`)).toContain(reason);
});

test("a module that a hook has given another URL is imported by its name, or else refused", () => {
  const read = 'v2.requireFrom(meta.url, "./own.js", meta.resolve("./own.js") + "?mocked").named';
  const hooks = 'process.getBuiltinModule("module").registerHooks';
  expect(evaluate(`(${hooks} ??= () => {}, ${read})`)).toBe(1);
  expect(evaluate(`(delete ${hooks}, ${read})`)).toContain("goes through a loader hook");
});

test("CommonJS has the namespace that import gives, and a missing name is reported", () => {
  expect(evaluate('v2.importFrom(meta, "./own.cjs") === (await import("./own.cjs"))')).toBe(true);
  expect(evaluate('v2.importFrom(meta, "./own.cjs", ["other"])')).toContain(
    "no export named 'other'",
  );
});

test("a shim gives its namespace, whether it is loaded already or not", () => {
  const late = "(by) => ({ namespace: by === v2.importBeside })";
  const all = `[v2.bundled({ namespace: 1 }), v2.fromShimFile({ namespace: 2 }), v2.fromShimFile(${late})]`;
  expect(evaluate(all)).toEqual([1, 2, true]);
});

test("version 2 has the functions for imports under both of its paths", () => {
  const kinds =
    '["bundled", "requireFrom"].map((name) => typeof createRequire(import.meta.url)("lazyval/runtime/v2")[name])';
  expect(evaluate(kinds)).toEqual(["function", "function"]);
});

// Lazy imports and lazy functions, in each host.
import { describe, expect, test } from "vitest";
import { recipe } from "../support/docs.mjs";
import { Project, tsconfig } from "../support/environments.mjs";
import { nodeOf } from "../support/nodes.mjs";

const FILES = {
  "node_modules/dual/package.json": { exports: { import: "./esm.mjs", require: "./cjs.cjs" } },
  "node_modules/dual/esm.mjs": 'console.log("dual loads");\nexport const copy = "esm";\n',
  "node_modules/dual/esm.d.mts": "export const copy: string;\n",
  "node_modules/dual/cjs.cjs": 'exports.copy = "cjs";\n',
  "src/heavy.ts":
    'console.log("heavy loads");\nexport let count = 0;\nexport default function bump(): void { count++; }\n',
  "src/main.ts": `import { copy } from /** @lazy */ "dual";
import bump, { count } from /** @lazy */ "./heavy.js";
/** @lazy */ function once(): number { bump(); return count; }
console.log("start");
console.log(once(), once(), copy);
`,
};
const RESULT = "1 1 esm\n";
const LAZY = `start\nheavy loads\ndual loads\n${RESULT}`;
const EAGER = `dual loads\nheavy loads\nstart\n${RESULT}`;
/** Those on imports that load as usual. */
const notesIn = (output) => output.match(/lazyval: note: (?!.*saves nothing)/g)?.length ?? 0;

describe.each([6, 7])("on TypeScript %s", (version) => {
  test.each(["The lazyval command", "Vite", "Rolldown", "esbuild", "webpack", "Rspack"])(
    "%s defers",
    (name) => {
      const { files, command } = recipe(name);
      const project = new Project(version, { ...FILES, ...files });
      expect(notesIn(project.run(`${command} 2>&1`))).toBe(0);
      expect(project.run("node dist/main.js")).toBe(LAZY);
    },
  );

  test("Node defers, apart from a project's own sources before 22.15", () => {
    const project = new Project(version, FILES);
    const run = (node) => project.try(`${node} --import lazyval/register src/main.ts`);
    expect(run(nodeOf(24)).output).toBe(LAZY);
    const { stdout, output } = run("node");
    expect([stdout, notesIn(output)]).toEqual([`heavy loads\nstart\ndual loads\n${RESULT}`, 1]);
  });
});

test.each([
  ["esbuild", "esm", 'packages: "external", platform: "node", format: "esm", bundle'],
  ["Rolldown", "esm", 'external: ["dual"], platform: "node", output: {'],
])("%s defers an external package in %s output", (name, _, options) => {
  const { files, command } = recipe(name);
  const [[file, text]] = Object.entries(files);
  const project = new Project(6, { ...FILES, [file]: text.replace(/bundle|output: \{/, options) });
  project.run(command);
  expect(project.run("node dist/main.js")).toBe(LAZY);
});

test("lazyval/register defers `import x = require()` in an ES module", () => {
  const project = new Project(6, {
    "src/plain.cts": 'console.log("plain loads");\nexport = 5;\n',
    "src/main.ts":
      'import five = require(/** @lazy */ "./plain.cjs");\nconsole.log("start");\nconsole.log(five);',
  });
  expect(project.run(`${nodeOf(24)} --import lazyval/register src/main.ts`)).toBe(
    "start\nplain loads\n5\n",
  );
});

test("lazyval/register imports as usual where Node may not require an ES module", () => {
  const command = "node --no-experimental-require-module --import lazyval/register src/main.ts";
  expect(new Project(6, FILES).run(command)).toBe(EAGER);
});

test("Rollup imports as usual and says so once, also under strict", () => {
  const { files, command } = recipe("Rollup");
  const project = new Project(6, {
    ...FILES,
    ...files,
    "tsconfig.json": tsconfig({ plugins: [{ name: "lazyval", strict: true }] }),
  });
  expect(notesIn(project.run(`${command} 2>&1`))).toBe(1);
  expect(project.run("node dist/main.js")).toBe(EAGER);
});

test("mocks keep working in Vitest and Jest", () => {
  const source = (tool) => `import { count } from /** @lazy */ "./heavy.js";
${tool}.mock("./heavy.js", () => ({ count: 7 }));
test("is mocked", () => expect(count).toBe(7));`;
  const project = new Project(6, {
    ...FILES,
    ...recipe("Vitest").files,
    "jest.config.json": {
      transform: { "\\.ts$": "lazyval/jest" },
      moduleNameMapper: { "^(\\..*)\\.js$": "$1" },
    },
    "src/one.test.ts": source("vi"),
    "src/two.test.ts": source("jest"),
  });
  expect(notesIn(project.run("vitest run --globals one 2>&1"))).toBe(1);
  expect(notesIn(project.run("jest two 2>&1"))).toBe(0);
});

test("declarations are as tsc writes them, and keep a function's tag", () => {
  const project = new Project(6, {
    "src/heavy.ts": "export class Heavy {}\n",
    "src/main.ts":
      'import { Heavy } from /** @lazy */ "./heavy.js";\n/** @lazy */ export function make(): Heavy { return new Heavy(); }\n',
  });
  const written = (command) => project.run(`${command} --declaration && cat dist/main.d.ts`);
  expect(written("lazyval")).toBe(written("tsc"));
  expect(written("lazyval --removeComments")).toMatch(
    /^import [^@]*\/\*\* @lazy \*\/ export declare function make/,
  );
});

test.each(["esm", "cjs"])("Rolldown defers under preserveModules, in %s", (format) => {
  const project = new Project(6, {
    "src/heavy.ts": 'console.log("loads");\nexport const size = 1;',
    "src/main.ts":
      'import { size } from /** @lazy */ "./heavy.js";\nconsole.log("start");\nconsole.log(size);',
    "rolldown.config.mjs": `import lazyval from "lazyval/rolldown";
const output = { format: "${format}", preserveModules: true, preserveModulesRoot: "src" };
export default { input: "src/main.ts", platform: "node", external: /^lazyval/, output, plugins: [lazyval()] };`,
    "dist/package.json": { type: format === "esm" ? "module" : "commonjs" },
  });
  project.run("rolldown -c");
  expect(project.run("node dist/main.js")).toBe("start\nloads\n1\n");
});

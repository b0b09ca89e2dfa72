// The place of an import's tag: tools leave it there, and `init` puts it there.
import { readFileSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { startLsp, startTsserver } from "../support/editors.mjs";
import { Project, tsconfig } from "../support/environments.mjs";

const FILES = {
  ...Object.fromEntries(
    [..."abcdef"].map((name) => [
      `src/${name}.ts`,
      `console.log("${name} loads");\nexport const ${name} = 1;\nexport default 1;\n`,
    ]),
  ),
  "src/g.cts": 'console.log("g loads");\nexport = 1;\n',
  "src/data.json": { one: 1 },
  "tsconfig.json": tsconfig({ resolveJsonModule: true }),
  // Out of order, with an unused import first and another before a function.
  "src/main.ts": `import { f } from /** @lazy */ "./f.js";
import * as d from /** @lazy */ './d.js'
import { c } from "./c.js";
import data from /** @lazy */ "./data.json" with { type: "json" };
import b from /** @lazy */ "./b.js";
import g = require(/** @lazy */ "./g.cjs");
import { a } from "./a.js";
import { e } from /** @lazy */ "./e.js";
function next() { return count++; }
let count = a + c;
const read = () => [b, d.d, g, data.one];
console.log("start", next(), next());
console.log(read.call(0).join());
`,
};

function expectUnharmed(project) {
  expect(project.read("src/main.ts")).not.toBe(FILES["src/main.ts"]);
  expect(project.read("src/main.ts")).toContain('from /** @lazy */ "./data.json"');
  const lines = project.run("lazyval >&2 && node dist/main.js").split("\n");
  expect([...lines.slice(0, 2).sort(), ...lines.slice(2)].join("|")).toBe(
    "a loads|c loads|start 2 3|b loads|d loads|g loads|1,1,1,1|",
  );
}

/** Lines and columns count from 0. */
function applyEdits(project, edits) {
  const text = project.read("src/main.ts");
  const offsetOf = ([line, column]) =>
    text.split("\n", line).join("\n").length + Math.sign(line) + column;
  const after = edits
    .map(([start, end, newText]) => [offsetOf(start), offsetOf(end), newText])
    .sort(([a], [b]) => b - a)
    .reduce((all, [start, end, newText]) => all.slice(0, start) + newText + all.slice(end), text);
  project.write({ "src/main.ts": after });
}

describe("each tag stays on its import", () => {
  test("through Organize Imports on TypeScript 6", async () => {
    const project = new Project(6, FILES);
    const { ask, stop } = startTsserver(project);
    onTestFinished(stop);
    const file = project.path("src/main.ts");
    await ask("updateOpen", { openFiles: [{ file }] });
    const [{ textChanges }] = await ask("organizeImports", {
      scope: { type: "file", args: { file } },
    });
    const at = ({ line, offset }) => [line - 1, offset - 1];
    applyEdits(
      project,
      textChanges.map(({ start, end, newText }) => [at(start), at(end), newText]),
    );
    expect(project.read("src/main.ts")).not.toContain("./e.js");
    expectUnharmed(project);
  });

  test("through Organize Imports on TypeScript 7", async () => {
    const project = new Project(7, FILES);
    const { ask, show, stop } = await startLsp(project);
    onTestFinished(stop);
    await show("src/main.ts");
    const start = { line: 0, character: 0 };
    const [{ edit }] = await ask("codeAction", "src/main.ts", {
      range: { start, end: start },
      context: { diagnostics: [], only: ["source.organizeImports"] },
    });
    const at = ({ line, character }) => [line, character];
    applyEdits(
      project,
      Object.values(edit.changes)[0].map(({ range, newText }) => [
        at(range.start),
        at(range.end),
        newText,
      ]),
    );
    expect(project.read("src/main.ts")).not.toContain("./e.js");
    expectUnharmed(project);
  });

  test.each([
    "prettier --write --print-width 30 src/main.ts",
    "eslint --fix src/main.ts",
    "biome check --write --unsafe src/main.ts",
    "oxfmt src/main.ts",
  ])("through %s", (command) => {
    const project = new Project(6, {
      ...FILES,
      "eslint.config.mjs": `import sorter from "eslint-plugin-simple-import-sort";
import { parser } from "typescript-eslint";
export default [{ files: ["**/*.ts"], languageOptions: { parser }, plugins: { sorter }, rules: { "sorter/imports": "error" } }];`,
    });
    project.run(command);
    expectUnharmed(project);
  });
});

const MOVES = [
  ['/** @lazy */ import { a } from "./a.js";', 'import { a } from /** @lazy */ "./a.js";'],
  ['/** @lazy */\r\nimport b from\r\n  "./b.js";', 'import b from\r\n  /** @lazy */ "./b.js";'],
  [
    '/**\r\n * @lazy\r\n */\r\n// Why.\r\nimport * as c from "./c.js";',
    '// Why.\r\nimport * as c from /** @lazy */ "./c.js";',
  ],
  [
    '/** Caf\xe9. @lazy */ import g = require("./g.cjs");',
    '/** Caf\xe9.  */ import g = require(/** @lazy */ "./g.cjs");',
  ],
  [
    '/** @lazy */ import { d } from /** @lazy */ "./d.js";',
    'import { d } from /** @lazy */ "./d.js";',
  ],
  ...[
    'export const text = `\r\n/** @lazy */ import { e } from "./e.js";`;',
    "/** @lazy */\r\nexport function all() { return [a, b, c, d, g]; }",
  ].map((line) => [line, line]),
];
const ENCODINGS = {
  latin1: (text) => Buffer.from(text, "latin1"),
  bom: (text) => Buffer.from(`\ufeff${text}`),
  wide: (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
};

test.each([5.5, 6, 7])(
  "on TypeScript %s, init moves old tags and changes no other byte",
  (version) => {
    const filesOf = (side) => ({
      ...Object.fromEntries(
        Object.entries(ENCODINGS).map(([name, encode]) => [
          `src/${name}.ts`,
          encode(MOVES.map((pair) => pair[side]).join("\r\n")),
        ]),
      ),
      "test/View.vue": Buffer.from(`<script setup lang="ts">\n${MOVES[0][side]}\n</script>\n`),
      "out/copy.js": Buffer.from(MOVES[0][0]),
    });
    const project = new Project(version, { ...FILES, ...filesOf(0) });
    expect(project.try("lazyval").output).toMatch(
      /TS77054.*or write: import \{ a \} from \/\*\* @lazy \*\/ "\.\/a\.js";/,
    );
    expect(project.run("lazyval init --dry-run")).toContain(`+${MOVES[0][1]}`);
    project.run("lazyval init");
    for (const [name, bytes] of Object.entries(filesOf(1))) {
      expect(readFileSync(project.path(name), "latin1"), name).toBe(bytes.toString("latin1"));
    }
    project.run("lazyval");
  },
);

test("init moves a tag in JavaScript under allowJs, also where no other file has one", () => {
  const [before, after] = MOVES[0];
  const project = new Project(6, {
    "tsconfig.json": tsconfig({ allowJs: true }),
    "src/a.ts": FILES["src/a.ts"],
    "src/main.js": before,
  });
  project.run("lazyval init");
  expect(project.read("src/main.js")).toBe(after);
});

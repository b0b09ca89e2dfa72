// `lazyval doctor` and `lazyval init`, on configs as people write them. test/stacks runs the results.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readFiles, ROOT, scratchProject } from "./support/scratch.mjs";

const ENTRY =
  '{ "name": "lazyval", "transform": "lazyval", "transformProgram": true, "strict": true }';
const manifest = (scripts) => ({ dependencies: { lazyval: "*" }, scripts });

function open(files) {
  const cwd = scratchProject({ "package.json": manifest(), ...files });
  const lazyval = (...args) =>
    spawnSync(process.execPath, [join(ROOT, "dist/transformer/hosts/cli/main.js"), ...args], {
      cwd,
      encoding: "utf8",
    });
  return { lazyval, files: () => readFiles(cwd) };
}

test.each([
  [
    "vite.config.ts",
    "import { defineConfig } from 'vite' // Why.\r\n\r\nexport default defineConfig(() => ({\r\n\tplugins: [\r\n\t\tother(), // Keep.\r\n\t],\r\n}))\r\n",
    "import { defineConfig } from 'vite' // Why.\r\nimport lazyval from 'lazyval/vite'\r\n\r\nexport default defineConfig(() => ({\r\n\tplugins: [\r\n\t\tlazyval(),\r\n\t\tother(), // Keep.\r\n\t],\r\n}))\r\n",
  ],
  [
    "webpack.config.cjs",
    "// lazyval/webpack\n/** @type {object} */\nconst config = { mode };\nmodule.exports = config;\n",
    '// lazyval/webpack\nconst lazyval = require("lazyval/webpack");\n\n/** @type {object} */\nconst config = { plugins: [lazyval()], mode };\nmodule.exports = config;\n',
  ],
  [
    "jest.config.json",
    '{ "transform": { "\\\\.ts$": ["ts-jest", { "useESM": true }] } }',
    '{ "transform": { "\\\\.ts$": ["lazyval/jest", { "transformer": ["ts-jest", { "useESM": true }] }] } }',
  ],
])("init edits %s and keeps the rest of it", (name, before, after) => {
  const { lazyval, files } = open({ [name]: before });
  expect(lazyval("doctor")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining(`${name}: error`),
  });
  lazyval("init");
  expect(files()[name]).toBe(after);
  expect(lazyval("doctor").status).toBe(0);
});

test("init adds the entry to a tsconfig with a byte-order mark and comments", () => {
  const config = (inside) =>
    `\ufeff{\n  // Mine.\n  "compilerOptions": {${inside}\n    "strict": true, /* Too. */\n  },\n}\n`;
  const { lazyval, files } = open({ "tsconfig.json": config("") });
  lazyval("init");
  expect(files()["tsconfig.json"]).toBe(config(`\n    "plugins": [${ENTRY}],`));
});

test("init mends the scripts that it can, and prints the others", () => {
  const { lazyval, files } = open({
    "package.json": {
      ...manifest({
        build: "rimraf dist && tsc -p . && echo tsc",
        dev: 'concurrently "NODE_ENV=dev tsx watch src/a.ts" "deno run b.ts"',
        pack: "swc src -d dist",
        start: "node dist/a.js",
      }),
      devDependencies: { typescript: "~7.0.2" },
    },
  });
  const { stdout } = lazyval("init");
  expect(JSON.parse(files()["package.json"])).toMatchObject({
    scripts: {
      build: "rimraf dist && lazyval -p . && echo tsc",
      dev: 'concurrently "NODE_ENV=dev tsx watch --import lazyval/register src/a.ts" "deno run b.ts"',
      start: "node dist/a.js",
    },
    devDependencies: { typescript: "^7.1.0" },
  });
  expect(stdout).toMatch(/"pack" runs swc[^]*"dev" runs deno/);
});

test("a config that cannot be edited safely, or cannot be parsed, is left as it is", () => {
  for (const [text, message] of [
    ["export default { ...base };", "Left for you to do"],
    ["export default {", "vite.config.js cannot be parsed"],
  ]) {
    const { lazyval, files } = open({ "vite.config.js": text });
    expect(lazyval("init").stdout).toContain(message);
    expect(files()["vite.config.js"]).toBe(text);
    expect(lazyval("doctor").status).toBe(1);
  }
});

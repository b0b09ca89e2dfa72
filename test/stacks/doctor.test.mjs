// `init` and `doctor` with the tools that only this suite installs.
import { expect, test } from "vitest";
import { tsconfig } from "../support/environments.mjs";
import { addressOf, get, probeFiles, Stack } from "./stack.mjs";

const PROBE = '/** @lazy */ const x = console.log("EAGER");\nexport {};\n';
const IT = 'declare const it: (name: string, run: () => void) => void;\nit("a", () => {});\n';

function expectCompiled(stack, command) {
  expect(stack.try(`lazyval doctor -- ${command}`)).toMatchObject({
    status: 0,
    output: expect.not.stringContaining("EAGER"),
  });
}

test("Mocha still runs a failing test after init", () => {
  const stack = new Stack("stacks", {
    files: {
      "package.json": {},
      ".mocharc.yml": "require: tsx/cjs\nextension:\n  - ts\n  - tsx\n",
      "test/a.ts": PROBE + IT,
      "test/b.tsx": IT.replace("{}", "{ throw 1; }"),
    },
  }).setUp();
  expect(stack.try("mocha").output).toMatch(/^(?![^]*EAGER)[^]*1 passing[^]*1 failing/);
});

test.each([20, 24])("Mocha's loader on Node %s", (node) => {
  const files = {
    ".mocharc.json": { loader: "ts-node/esm", spec: "a.test.ts" },
    "a.test.ts": PROBE + IT,
  };
  expectCompiled(new Stack("stacks", { files, node }).setUp(), "mocha");
});

test.each([
  "node .",
  "node --test --test-reporter=spec",
  "node --test --experimental-test-coverage",
  "node --import tsx main.ts",
])("%s", (start) => {
  const manifest = { type: "module", main: "main.ts", scripts: { start } };
  const stack = new Stack("stacks", {
    files: { "package.json": manifest, "main.ts": PROBE, "a.test.ts": PROBE },
  });
  expect(stack.try("lazyval doctor -- npm start").output).toContain("These ran uncompiled");
  expectCompiled(stack.setUp(), "npm start");
});

test.each([20, 24].flatMap((node) => ["ts-node/register", "tsx"].map((loader) => [loader, node])))(
  "a package without a type stays CommonJS after %s, on Node %s",
  (loader, node) => {
    const files = {
      "package.json": {},
      "tsconfig.json": tsconfig({ types: ["node"] }),
      ".mocharc.json": { require: [loader], spec: "src/a.test.ts" },
      "src/a.test.ts": `import { name } from "./a";\n${PROBE}${IT}name();`,
      "src/a.ts": 'import { folder } from "./b";\nexport const name = (): string => folder;',
      "src/b.ts": 'import "./a";\nexport const folder = __dirname;',
    };
    const stack = new Stack("stacks", { files, node });
    stack.run("mocha");
    expectCompiled(stack.setUp(), "mocha");
  },
);

test("Bun's pages, and its tests from another folder", async () => {
  const stack = new Stack("stacks", {
    files: {
      "package.json": { type: "module", scripts: { dev: "bun server.ts", test: "bun test" } },
      "server.ts": `import page from "./index.html";
console.log(String(Bun.serve({ hostname: "127.0.0.1", port: 0, development: false, routes: { "/": page } }).url));`,
      "index.html": '<script type="module" src="./src/main.ts"></script>',
      "src/main.ts": PROBE,
      "src/a.test.ts": PROBE,
    },
  }).setUp();
  const url = await addressOf(stack.serve("bun server.ts"));
  stack.write({ "served.mjs": await get(url + /src="\.?(.*?)"/.exec(await get(url))[1]) });
  expect(stack.run("node served.mjs")).toBe("");
  expectCompiled(stack, "bun test");
  expect(stack.try("cd src && lazyval doctor -- bun test")).toMatchObject({
    status: 1,
    output: expect.stringContaining("bunfig.toml: error"),
  });
});

test("Astro refuses a tag in a component, and a call that it would not defer", () => {
  const stack = new Stack("astro", {
    files: {
      ...probeFiles(),
      "astro.config.mjs": "export default {};",
      "src/pages/index.astro": "",
    },
  }).setUp();
  const build = (code) => {
    stack.write({ "src/pages/index.astro": `---\n${code}\n---\n<p>{shown}</p>\n` });
    return stack.try("ASTRO_TELEMETRY_DISABLED=1 lazyval doctor -- astro build");
  };
  expect(build('import { probe } from "../probe";\nconst shown = probe();')).toMatchObject({
    status: 0,
  });
  expect(stack.read("dist/index.html")).toContain("deferred false");
  for (const code of [
    "/** @lazy */ const shown = Math.random();",
    'import { skip } from "../barrel.js";\nconst shown = skip(Math.random());',
  ]) {
    expect(build(code)).toMatchObject({
      status: 1,
      output: expect.stringContaining("to a .ts file"),
    });
  }
});

test("TypeScript 6 under the name @typescript/typescript6", () => {
  const files = {
    "package.json": { type: "module", scripts: { build: "tsc" } },
    "tsconfig.json": tsconfig(),
    "src/main.ts": PROBE,
  };
  expectCompiled(new Stack("astro", { files }).setUp(), "'npm run build && node dist/main.js'");
});

test.each([
  [
    "unbuild",
    {
      "build.config.ts": 'export default { entries: ["src/main"], hooks: {}, declaration: true };',
    },
    "dist/main.mjs",
  ],
  ["obuild src/main.ts", {}, "dist/main.mjs"],
  ["tsup", { "tsup.config.json": [{ entry: ["src/main.ts"], format: "esm" }] }, "dist/main.js"],
  ["tsup-node", {}, "dist/main.js", { tsup: { entry: ["src/main.ts"], format: "esm" } }],
])("init finishes for %s", (build, files, output, more) => {
  const manifest = {
    name: "app",
    type: "module",
    scripts: { build },
    ...more,
  };
  const stack = new Stack("consumers", {
    files: {
      "package.json": manifest,
      ...probeFiles(),
      "src/main.ts": 'import { probe } from "./probe.js";\nconsole.log(probe());',
      ...files,
    },
  }).setUp();
  expect(stack.run(`npm run build >&2 && node ${output}`)).toBe("deferred false\n");
});

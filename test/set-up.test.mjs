// `lazyval doctor` and `lazyval init`, on configs as people write them. test/stacks runs the results.
import { spawnSync } from "node:child_process";
import { chmodSync, mkdirSync, readFileSync, readlinkSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { COMPILERS } from "./support/compile.mjs";
import { readFiles, ROOT, scratchProject } from "./support/scratch.mjs";

const ENTRY = '{ "name": "lazyval", "transform": "lazyval", "transformProgram": true }';
const manifest = (scripts) => ({ dependencies: { lazyval: "*" }, scripts });

/** `compiler` is installed in the project itself, as `typescript`. */
function open(files, compiler) {
  const cwd = scratchProject({ "package.json": manifest(), ...files });
  if (compiler) {
    mkdirSync(join(cwd, "node_modules"));
    symlinkSync(
      join(ROOT, "node_modules", compiler),
      join(cwd, "node_modules/typescript"),
      "junction",
    );
  }
  const lazyval = (...args) =>
    spawnSync(process.execPath, [join(ROOT, "dist/transformer/cli.js"), ...args], {
      cwd,
      encoding: "utf8",
    });
  const report = () => JSON.parse(lazyval("doctor", "--json").stdout);
  const statuses = () =>
    Object.fromEntries(report().scripts.map((one) => [join(one.package, one.name), one.status]));
  /** The files after `init`, which has nothing to do a second time. */
  const init = () => {
    expect(lazyval("init")).toMatchObject({ status: 0, stderr: "" });
    expect(lazyval("init").stdout).toContain("Nothing was changed");
    return readFiles(cwd);
  };
  return { cwd, lazyval, report, statuses, init, files: () => readFiles(cwd) };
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

test("init adds to VS Code's settings what they lack, and changes no choice of the user's", () => {
  const settings = (added) => `{${added}\n\t// Mine.\n\t"js/ts.tsdk.path": "other",\n}\n`;
  const { cwd, lazyval } = open(
    { "tsconfig.json": {}, ".vscode/settings.json": settings("") },
    "typescript",
  );
  expect(lazyval("init").stdout).toContain('click "Allow"');
  expect(readFileSync(join(cwd, ".vscode/settings.json"), "utf8")).toBe(
    settings(
      '\n\t"typescript.enablePromptUseWorkspaceTsdk": true,\n\t"typescript.inlayHints.enumMemberValues.enabled": true,',
    ),
  );
  expect(lazyval("init").stdout).toBe("Nothing was changed.\n");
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
  expect(stdout).toMatch(/"dev" runs deno[^]*"pack" runs swc/);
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

describe("scripts", () => {
  const REGISTER = "--import lazyval/register";
  const MENDED = {
    "cd src && tsc -p .. > log.txt 2>&1": "cd src && lazyval -p .. > log.txt 2>&1",
    "cross-env A='b c' npx tsc --outDir \"a b\"": "cross-env A='b c' npx lazyval --outDir \"a b\"",
    "if true; then ./node_modules/.bin/tsc; fi": "if true; then lazyval; fi",
    "c8 --reporter lcov tsx --test": `c8 --reporter lcov tsx ${REGISTER} --test`,
    "nodemon --exec 'tsx src/a.ts'": `nodemon --exec 'tsx ${REGISTER} src/a.ts'`,
    'glob -c "node --import tsx --test" "test/*.ts"': `glob -c "node --import tsx ${REGISTER} --test" "test/*.ts"`,
    "node .": `node ${REGISTER} .`,
    "node --test --test-reporter spec": `node ${REGISTER} --test --test-reporter spec`,
    "node --import tsx src/a.ts --import x": `node --import tsx ${REGISTER} src/a.ts --import x`,
    "node --loader=ts-node/esm --no-warnings src/a.ts": `node ${REGISTER} --no-warnings src/a.ts`,
    "node -r ts-node/register -r ./env.ts src/a.ts":
      "node -r ts-node/register -r lazyval/register -r ./env.ts src/a.ts",
    "mocha -r ts-node/register --extension ts":
      "mocha -r ts-node/register --require lazyval/register --extension ts",
  };
  const KEPT = {
    'prettier --check "src/**/*.+(ts|tsx)"': "idle",
    'eslint --ext "tsx" src': "idle",
    'echo "tsc is done" # && tsc': "idle",
    "node dist/a.js": "idle",
    "yarn tsx": "idle",
    "npm run loop": "idle",
    "lazyval -b": "covered",
    [`NODE_OPTIONS='${REGISTER}' node src/a.ts`]: "covered",
    "gulp build": "unknown",
    "node tools/run.js tsc": "unknown",
    "npm run build --workspaces": "unknown",
    'cd "$DIR" && tsc': "unknown",
    "tsc && (": "unknown",
    "npx -p typescript@5 tsc": "ignoring",
    "node node_modules/typescript/bin/tsc": "ignoring",
    'concurrently "tsc --outDir \\"a b\\""': "ignoring",
    "ts-node -P other.json src/a.ts": "ignoring",
    "node -r @babel/register src/a.ts": "ignoring",
    tsgo: "ignoring",
  };
  const named = (lines) => Object.fromEntries(lines.map((line, at) => [`s${at}`, line]));
  const project = (scripts) =>
    open({
      "package.json": { ...manifest(scripts), main: "src/a.ts" },
      "tsconfig.json": { compilerOptions: { outDir: "dist" } },
      "src/a.ts": "export {};",
    });

  test("init changes the commands, and no other word", () => {
    const { init, statuses } = project(named(Object.keys(MENDED)));
    expect(new Set(Object.values(statuses()))).toEqual(new Set(["ignoring"]));
    expect(JSON.parse(init()["package.json"]).scripts).toEqual(named(Object.values(MENDED)));
    expect(new Set(Object.values(statuses()))).toEqual(new Set(["covered"]));
  });

  test("init leaves what it does not fully understand", () => {
    const scripts = { ...named(Object.keys(KEPT)), tsx: "echo", loop: "npm run loop" };
    const { init, statuses } = project(scripts);
    expect(JSON.parse(init()["package.json"]).scripts).toEqual(scripts);
    expect(statuses()).toMatchObject(named(Object.values(KEPT)));
  });

  test("a script has the verdict of those that it runs, with the arguments that it gives them", () => {
    const { statuses } = open({
      "package.json": manifest({
        unit: "jest",
        e2e: "npm run unit -- --config test/e2e.json",
        all: "run-s unit e2*",
        both: "concurrently npm:unit 'rimraf dist'",
      }),
      "jest.config.json": { transform: { "\\.tsx?$": "lazyval/jest" } },
      "test/e2e.json": {},
    });
    expect(statuses()).toEqual({
      unit: "covered",
      e2e: "ignoring",
      all: "ignoring",
      both: "covered",
    });
  });

  test("a build that is not known fails the doctor until it is listed, and a side script does not", () => {
    const withSettled = (settled, scripts) =>
      open({
        "package.json": { ...manifest({ lint: "gulp lint", ...scripts }), name: "app" },
        "tsconfig.json": { compilerOptions: { plugins: [{ name: "lazyval", settled }] } },
        "pnpm-lock.yaml": "",
      });
    const scripts = {
      build: "gulp",
      e2e: "playwright test",
      all: "npm run e2e",
      seed: "jiti a.ts",
    };
    expect(withSettled([], { build: "gulp" }).lazyval("doctor")).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(
        /pnpm exec lazyval doctor -- pnpm run build\n.*"settled": \["build"\]/,
      ),
    });
    expect(withSettled(["build", "seed", "other#e2e"], scripts).report().ok).toBe(false);
    const settled = withSettled(["build", "seed", "app#e2e"], scripts);
    expect(settled.report().ok).toBe(true);
    expect(settled.statuses()).toMatchObject({ lint: "unknown", all: "settled", seed: "settled" });
    expect(withSettled(["build"], { build: "tsc" }).statuses().build).toBe("ignoring");
  });

  test("those of other packages are followed, and what they share is said once", () => {
    const { statuses, lazyval } = open({
      "package.json": manifest({
        all: "pnpm --color -r run build",
        named: 'pnpm --filter "@x/good" build',
        short: "pnpm -F bad run build",
        folder: "npm run build -w packages/good",
        turbo: "turbo run build --filter=@x/g*",
        none: "pnpm -r run missing",
      }),
      "pnpm-workspace.yaml": "packages: [packages/*]",
      "packages/good/package.json": {
        name: "@x/good",
        scripts: { build: "lazyval", a: "jiti a.ts" },
      },
      "packages/bad/package.json": { name: "@x/bad", scripts: { build: "tsc", b: "jiti b.ts" } },
    });
    expect(statuses()).toMatchObject({
      all: "ignoring",
      named: "covered",
      short: "ignoring",
      folder: "covered",
      turbo: "covered",
      none: "unknown",
    });
    expect(lazyval("doctor").stdout.match(/.*runs jiti.*/g)).toEqual([
      'packages/bad/package.json, packages/good/package.json: error: The script "b" runs jiti, which ignores tags. The same goes for "a".',
    ]);
  });

  test("scripts that are not known for one reason share a finding", () => {
    const { lazyval } = open({
      "package.json": manifest({ "build:a": "gulp a", "build:b": "gulp b", test: "grunt" }),
    });
    const { stdout } = lazyval("doctor");
    expect(stdout.match(/(?<=not known whether )".*?"/g)).toEqual(['"build:a"', '"test"']);
    expect(stdout).toContain('Do the same for "build:b".');
  });

  test("pnpm's regular expressions are followed", () => {
    const { statuses } = open({
      "package.json": manifest({
        "make:good": "lazyval",
        "make:bad": "tsc",
        all: 'pnpm run "/^make:.*/"',
        good: 'pnpm "/:good$/"',
        broken: 'pnpm run "/(/"',
      }),
    });
    expect(statuses()).toMatchObject({ all: "ignoring", good: "covered", broken: "unknown" });
  });

  test.each([
    [{ ".": "./dist/index.mjs", "./*": "./*" }, "covered"],
    [{ "./*": "./dist/*" }, "unknown"],
    [{ "./parts/": "./dist/parts/" }, "unknown"],
  ])("unbuild with the exports %j is %s", (exports, status) => {
    const { init, statuses } = open({
      "package.json": { ...manifest({ build: "unbuild" }), exports },
    });
    init();
    expect(statuses().build).toBe(status);
  });

  test("a side script for Bun does not keep TypeScript 7 from being set up", () => {
    const { lazyval, statuses } = open(
      {
        "package.json": manifest({
          build: "tsc",
          "try-bun": "bun dist/cli.js",
          seed: "bun seed.ts",
        }),
      },
      "typescript-7",
    );
    expect(lazyval("init").stdout).toMatch(/"seed" runs bun[^]*cannot see into "try-bun"/);
    expect(statuses().build).toBe("covered");
  });

  test("output that imports the runtime needs it among the dependencies", () => {
    const okWith = (key, build, files) =>
      open({
        "package.json": { [key]: { lazyval: "*" }, scripts: { build } },
        "tsconfig.json": { compilerOptions: { plugins: [{ name: "lazyval" }] } },
        "tsup.config.mjs":
          'import lazyval from "lazyval/esbuild";\nexport default { esbuildPlugins: [lazyval()] };',
        "a.ts": "/** @lazy */ export const a = Math.random();",
        ...files,
      }).report().ok;
    expect(okWith("dependencies", "lazyval")).toBe(true);
    expect(okWith("devDependencies", "lazyval")).toBe(false);
    expect(okWith("devDependencies", "tsup")).toBe(true);
    expect(okWith("devDependencies", "tsup", { "dist/a.js": 'import "lazyval/runtime/v2";' })).toBe(
      false,
    );
  });
});

describe("configs", () => {
  const VITE = 'import lazyval from "lazyval/vite";\n';

  test.each([
    ["vite build", "vite.config.js", "export default finish({ plugins: [] }, { verbose: false });"],
    ["vite build", "vite.config.js", "const c = {};\nc.plugins = [];\nexport default c;"],
    ["vite build", "vite.config.js", "export default { plugins: [], ...more() };"],
    ["vite build", "vite.config.js", "const lazyval = 1;\nexport default {};"],
    ["vite build", "vite.config.js", Buffer.from("// caf\xe9\nexport default {};", "latin1")],
    ["rolldown main.ts -d dist", "main.ts", ""],
    ["rollup -c", "rollup.config.js", "export default function make() { return preset(); }"],
    ["tsup --config tsup.json", "tsup.json", '{ "entry": ["main.ts"] }'],
    ["jest", "jest.config.js", 'module.exports = { preset: "jest-expo" };'],
    ["jest", "jest.config.js", "module.exports = require('next/jest')()({});"],
  ])("init changes nothing for '%s' with %s: %s", (build, name, text) => {
    const { init, files, statuses } = open({ "package.json": manifest({ build }), [name]: text });
    const before = files();
    expect(init()).toEqual(before);
    expect(statuses()).toEqual({ build: "ignoring" });
  });

  test.each([
    ["covered", `${VITE}const plugins = [lazyval()].filter(Boolean);\nexport default { plugins };`],
    ["covered", 'import base from "./base.js";\nexport default mergeConfig(base, {});'],
    ["unknown", `${VITE}export default { plugins: [process.env.CI && lazyval()] };`],
    ["unknown", `${VITE}export default finish({ plugins: [lazyval()] });`],
    ["ignoring", 'import base from "./base.js";\nexport default { ...base, plugins: [] };'],
    ["ignoring", `${VITE}export default { plugins: [] };`],
    ["ignoring", `${VITE.replace("vite", "esbuild")}export default { plugins: [lazyval()] };`],
    ["ignoring", `${VITE}export default { plugins: [lazyval()], test: { projects: [{}] } };`],
    [
      "covered",
      `${VITE}export default { plugins: [lazyval()], test: { projects: [{ extends: true }] } };`,
    ],
  ])("the doctor says %s of: %s", (status, text) => {
    const { statuses } = open({
      "package.json": manifest({ test: "vitest" }),
      "vitest.config.js": text,
      "base.js": `${VITE}export default { plugins: [lazyval()] };`,
    });
    expect(statuses()).toEqual({ test: status });
  });

  test("an earlier transformer of Jest's that takes only the tests is noticed", () => {
    const transform = { "\\.test\\.ts$": "ts-jest", "\\.tsx?$": "lazyval/jest" };
    const { init, statuses } = open({
      "package.json": manifest({ test: "jest" }),
      "jest.config.json": { transform },
    });
    expect(statuses()).toEqual({ test: "ignoring" });
    init();
    expect(statuses()).toEqual({ test: "covered" });
  });

  test("init edits the config that the command reads, and creates none", () => {
    const { init, statuses } = open({
      "package.json": manifest({ a: "vite build --config config/vite.mjs", b: "vite build web" }),
      "config/vite.mjs": "export default {};",
      "web/vite.config.mjs": "export default {};",
    });
    const files = init();
    expect(Object.keys(files)).toEqual(["config/vite.mjs", "package.json", "web/vite.config.mjs"]);
    expect(statuses()).toEqual({ a: "covered", b: "covered" });
  });

  test("the import comes before the first use, and the last export is wrapped", () => {
    const config = (top, last) =>
      `${top}module.exports = {};\nconst { wrap } = require("./wrap.js");\nmodule.exports = ${last};\n`;
    expect(
      open({ "next.config.js": config("", "wrap(module.exports)") }).init()["next.config.js"],
    ).toBe(config('const lazyval = require("lazyval/next");\n\n', "lazyval(wrap(module.exports))"));
  });

  test.each([
    [
      ".mocharc.yml",
      "require: tsx/cjs\nextension:\n  - ts\n  - tsx\n",
      "require: [tsx/cjs, lazyval/register]\nextension:\n  - ts\n  - tsx\n",
    ],
    [
      ".mocharc.yaml",
      "require:\n  - 'tsx' # Mine.\n  - a\n",
      "require:\n  - 'tsx'\n  - 'lazyval/register' # Mine.\n  - a\n",
    ],
    [".mocharc.json", '{ "loader": "ts-node/esm" }', '{ "require": "lazyval/register" }'],
    [
      ".mocharc.cjs",
      "module.exports = { require: './a', 'node-option': ['loader=tsx'] }",
      "module.exports = { require: './a', 'node-option': ['loader=tsx', 'import=lazyval/register'] }",
    ],
    [
      "bunfig.toml",
      '[test]\r\npreload = ["./a.ts"] # Mine.\r\n',
      'preload = ["lazyval/bun"]\r\n[test]\r\npreload = ["lazyval/bun", "./a.ts"] # Mine.\r\n',
    ],
  ])("init edits only the loader in %s", (name, before, after) => {
    const scripts = name === "bunfig.toml" ? { a: "bun test", b: "bun run a.ts" } : {};
    expect(open({ "package.json": manifest(scripts), [name]: before }).init()[name]).toBe(after);
  });

  test("plugins that a tsconfig inherits from a package are not hidden", () => {
    for (const base of ["@repo/config/base.json", "@repo/missing"]) {
      const { init, lazyval, files } = open({
        "package.json": { ...manifest(), workspaces: ["packages/*"] },
        "node_modules/@repo/config/base.json": { compilerOptions: { plugins: [{ name: "css" }] } },
        "packages/app/package.json": {},
        "packages/app/tsconfig.json": { extends: base },
      });
      const before = files();
      expect(init()).toEqual(before);
      expect(lazyval("init").stdout).toContain("repeat there the plugins that it inherits");
    }
  });

  test("nothing is edited while the compiler is one that lazyval cannot use", () => {
    const { init, files, lazyval } = open({
      "package.json": manifest({ build: "tsc" }),
      "node_modules/typescript/package.json": { name: "typescript", version: "5.4.5" },
      "bun.lock": "",
    });
    const before = files();
    expect(init()).toEqual(before);
    expect(lazyval("doctor").stdout).toContain("Run: bun add -D typescript@6");
  });
});

test.each([
  ["npm", { workspaces: ["packages/*", "!packages/old"] }, {}],
  ["Yarn", { workspaces: { packages: ["packages/{a,b}/"] } }, {}],
  ["pnpm", {}, { "pnpm-workspace.yaml": "packages:\n  - 'packages/**'\n  - '!**/old'\n" }],
])("both commands cover each package of a workspace of %s", (_, root, rest) => {
  const { init, statuses } = open({
    "package.json": { ...manifest(), ...root },
    "packages/a/package.json": { scripts: { build: "tsc" } },
    "packages/b/package.json": { scripts: { build: "vite build" } },
    "packages/old/package.json": { scripts: { build: "tsc" } },
    ...rest,
  });
  const all = (status) => ({ "packages/a/build": status, "packages/b/build": status });
  expect(statuses()).toEqual(all("ignoring"));
  init();
  expect(statuses()).toEqual(all("covered"));
});

test("the doctor counts tags and guarded calls, and init offers the loggers that are installed", () => {
  const project = (entry) =>
    open({
      "package.json": { dependencies: { lazyval: "*", pino: "*" } },
      "tsconfig.json": {
        compilerOptions: { types: ["node"], plugins: [{ name: "lazyval", ...entry }] },
      },
      "a.ts": `import { debuglog } from "node:util";
const log = debuglog("a");
/** @lazy */ export const a = Math.random();
export function f(/** @byName */ b: string) { log(\`\${b}\`); log(\`\${a}\`); } // Not a @lazy tag.`,
    });
  expect(project({}).lazyval("init").stdout).toContain('add "loggers": ["pino"]');
  expect(project({ loggers: ["debuglog", "pino"] }).report()).toMatchObject({
    ok: true,
    tags: 2,
    loggers: { debuglog: 2, pino: 0 },
  });
});

describe("the command line", () => {
  test.each([
    ["expnd", "Did you mean 'expand'?"],
    ["build", "Did you mean '--build'?"],
    ["frobnicate", "'lazyval --help' lists them."],
  ])("%s gets a hint, and nothing is written", (word, hint) => {
    const { lazyval, files } = open({ "a.ts": "export {};" });
    expect(lazyval(word, "a.ts")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(hint),
    });
    expect(Object.keys(files())).toEqual(["a.ts", "package.json"]);
  });

  test.each(["init", "doctor", "expand"])("%s has its own help", (name) => {
    const { lazyval } = open({});
    expect(lazyval(name, "--help").stdout).toMatch(new RegExp(`^Usage: lazyval ${name}`));
    expect(lazyval(name, "--wrong")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`Usage: lazyval ${name}`),
    });
  });

  test("expand is not stopped by an error in another file", () => {
    const { lazyval } = open({
      "tsconfig.json": {},
      "a.ts": 'import type { B } from "./b";\n/** @lazy */ export const a: B = Math.random();',
      "b.ts": "/** @lazy */ export type B = number;",
    });
    expect(lazyval("expand", "a.ts")).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("a$lazy"),
    });
  });
});

describe.skipIf(process.platform === "win32")("what init writes", () => {
  test("is whole or as it was, when the disk fills up", () => {
    const { cwd, files } = open({
      "package.json": { ...manifest({ build: "tsc" }), description: "long ".repeat(400) },
    });
    const before = files();
    const main = join(ROOT, "dist/transformer/cli.js");
    const args = ["-c", 'ulimit -f 1; exec "$@"', "sh", process.execPath, main, "init"];
    expect(spawnSync("sh", args, { cwd, encoding: "utf8" })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^lazyval: package.json cannot be written.*EFBIG.*\n$/),
    });
    expect(files()).toEqual(before);
  });

  test("keeps its mode, and stays behind its link", () => {
    const { cwd, init } = open({ "shared.json": {} });
    const [link, target] = [join(cwd, "tsconfig.json"), join(cwd, "shared.json")];
    symlinkSync(target, link);
    chmodSync(target, 0o660);
    init();
    expect([readlinkSync(link), statSync(target).mode & 0o777]).toEqual([target, 0o660]);
    expect(readFileSync(target, "utf8")).toContain("lazyval");
  });
});

test("a loader does not cover what a program hands to another tool", () => {
  const run = "node --import lazyval/register";
  const { statuses } = open({
    "package.json": manifest({
      build: `${run} helped.ts`,
      "build:bun": "bun --preload lazyval/bun tsup.ts",
      pack: `${run} tsup.ts`,
      release: "bun --preload lazyval/bun shell.ts",
      generate: `${run} helped.ts`,
      "build:analyze": "next experimental-analyze",
    }),
    "helped.ts": 'import "./helper.js";',
    "tsup.ts": 'import { build } from "tsup";\nawait build({});',
    "shell.ts": 'import { $ } from "bun";\nawait $`tsc`;',
    "next.config.mjs": 'import lazyval from "lazyval/next";\nexport default lazyval({});',
  });
  expect(statuses()).toEqual({
    build: "unknown",
    "build:bun": "unknown",
    pack: "unknown",
    release: "unknown",
    generate: "covered",
    "build:analyze": "covered",
  });
});

test("a finding on Nest's builder names the script that chooses it", () => {
  const { report } = open({
    "package.json": manifest({ build: "nest build", fast: "nest start -b swc" }),
    "nest-cli.json": { compilerOptions: { plugins: ["lazyval"] } },
  });
  expect(report().findings).toMatchObject([
    { file: "package.json", cause: expect.stringMatching(/"fast".*swc/) },
  ]);
});

describe("a target below ES2015", () => {
  const files = (script, compilerOptions, more) => ({
    "package.json": manifest({ build: script }),
    "tsconfig.json": { compilerOptions: { ...compilerOptions, plugins: [JSON.parse(ENTRY)] } },
    "old.json": { extends: "./tsconfig.json", compilerOptions: { target: "ES5" } },
    "a.ts": "/** @lazy */ export const a = {};",
    ...more,
  });

  test.each([
    ["", {}, "refusing"],
    ["", { target: "es2015" }, "covered"],
    ["", { module: "nodenext" }, "covered"],
    ["-p old.json", { target: "es2022" }, "refusing"],
    ["-p old.json -t es2020", {}, "covered"],
    ["--target ES5", { target: "es2022" }, "refusing"],
  ])("is judged as the compiler does, for 'lazyval %s' with %j", (flags, options, status) => {
    const { lazyval, statuses } = open(files(`lazyval ${flags}`, options), COMPILERS[5.9]);
    expect(statuses()).toEqual({ build: status });
    expect(lazyval("doctor").status).toBe(status === "covered" ? 0 : 1);
    const { stdout } = lazyval(...flags.split(" ").filter(Boolean));
    expect(stdout.includes("TS77023")).toBe(status === "refusing");
  });

  const rollup = (plugin) => ({
    "rollup.config.mjs": `import lazyval from "lazyval/rollup";\nimport strip from "${plugin}";
export default { plugins: [lazyval(), strip()] };`,
  });
  test.each([
    ["tspc", {}, "refusing"],
    ["nest build", { "nest-cli.json": { compilerOptions: { plugins: ["lazyval"] } } }, "refusing"],
    ["rollup -c", rollup("@rollup/plugin-typescript"), "refusing"],
    ["rollup -c", rollup("rollup-plugin-esbuild"), "covered"],
  ])("counts only where TypeScript emits: %s", (script, more, status) => {
    expect(open(files(script, { target: "es5" }, more)).statuses()).toEqual({ build: status });
  });

  test("does not keep init from making a tag an error there", () => {
    const project = open(files("tsc -p old.json", {}));
    expect(project.lazyval("init").stdout).toMatch(/old\.json: error: .* below ES2015/);
    expect(project.files()["package.json"]).toContain("lazyval -p old.json");
  });
});

test("init puts lazyval -b in the place of a tspc -b that could keep stock output", () => {
  const { statuses, init } = open({
    "package.json": manifest({ build: "tspc -b", forced: "tspc -b --force" }),
    "tsconfig.json": `{ "compilerOptions": { "plugins": [${ENTRY}] } }`,
  });
  expect(statuses()).toEqual({ build: "ignoring", forced: "covered" });
  expect(JSON.parse(init()["package.json"]).scripts).toEqual({
    build: "lazyval -b",
    forced: "tspc -b --force",
  });
});

test.each([
  [
    '{ loader: "ts-loader", options: { compiler: "ts-patch/compiler" } }',
    'cache: { type: "filesystem" },',
    "ignoring",
  ],
  ['{ loader: "ts-loader", options: { compiler: "ts-patch/compiler" } }', "", "unknown"],
  ['{ loader: "lazyval/loader" }', "", "unknown"],
])(
  "doctor steers from the rule %s %s to the plugin, which init does not add beside it",
  (rule, cache, status) => {
    const config = `module.exports = { ${cache} module: { rules: [${rule}] } };`;
    const { lazyval, statuses, init } = open({
      "package.json": manifest({ build: "webpack" }),
      "webpack.config.cjs": config,
    });
    expect(statuses()).toEqual({ build: status });
    expect(lazyval("doctor").stdout).toContain('"lazyval/webpack" first in plugins');
    expect(init()["webpack.config.cjs"]).toBe(config);
  },
);

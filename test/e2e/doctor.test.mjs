// `lazyval doctor -- COMMAND` against real tools, and `init` on projects that once broke under it.
import { describe, expect, test } from "vitest";
import { Project, tsconfig } from "../support/environments.mjs";
import { nodeOf } from "../support/nodes.mjs";

const PROBE = '/** @lazy */ export const x = console.log("EAGER");\n';
const SOURCES = {
  "src/probe.ts": PROBE,
  "src/main.ts": 'import "./probe.js";\n',
  "src/unused.ts": PROBE,
};
const VITEST = 'import { test } from "vitest";\nimport "./probe.js";\ntest("a", () => {});\n';
const JEST = { "package.json": {}, "src/a.test.ts": 'import "./probe";\ntest("a", () => {});\n' };
const VITE = 'import lazyval from "lazyval/vite";\n';

function doctor(project, command) {
  const { status, stdout } = project.try(`lazyval doctor --json -- ${command}`);
  return { status, ...JSON.parse(stdout) };
}

describe("evidence", () => {
  const ALL = ["src/probe.ts", "src/unused.ts"];
  const LOADED = ["src/probe.ts"];
  const INCREMENTAL = { "tsconfig.json": tsconfig({ incremental: true }) };

  test.each([
    [6, "lazyval -b", "lazyval", ALL, INCREMENTAL],
    [7, "lazyval -b", "lazyval", ALL, INCREMENTAL],
    [7, "lazyval", "lazyval", ALL, INCREMENTAL],
    [6, "tspc", "ts-patch", ALL, INCREMENTAL],
    [7, "node --import lazyval/register src/main.ts", "lazyval/register", LOADED, {}],
    [
      6,
      "vitest run --experimental.fsModuleCache",
      "Vite",
      LOADED,
      {
        "src/a.test.ts": VITEST,
        "vitest.config.mjs": `${VITE}export default { plugins: [lazyval()] };`,
      },
    ],
    [
      6,
      "jest",
      "Jest",
      LOADED,
      { ...JEST, "jest.config.json": { transform: { "\\.ts$": "lazyval/jest" } } },
    ],
    [
      6,
      "webpack",
      "webpack",
      LOADED,
      {
        "webpack.config.cjs": `module.exports = {
  mode: "development", entry: "./src/main.ts", cache: { type: "filesystem" },
  resolve: { extensionAlias: { ".js": [".ts", ".js"] } },
  module: { rules: [{ test: /\\.ts$/, loader: "esbuild-loader" }] },
  plugins: [require("lazyval/webpack")()],
};`,
      },
    ],
  ])(
    "on %s, '%s' shows what it compiled, also with a warm cache",
    (environment, command, host, compiled, files) => {
      const project = new Project(environment, { ...SOURCES, ...files });
      project.run(command);
      for (let run = 0; run < 2; run++) {
        expect(doctor(project, command)).toMatchObject({
          status: 0,
          files: ALL,
          hosts: { [host]: compiled },
          notCompiled: ALL.filter((name) => !compiled.includes(name)),
          ranUncompiled: [],
        });
      }
    },
  );

  test.each([6, 7])("on %s, what lazyval built earlier does not speak for tsc", (environment) => {
    const project = new Project(environment, { ...SOURCES, ...INCREMENTAL });
    project.run("lazyval");
    expect(project.try("lazyval doctor -- tsc")).toMatchObject({
      status: 1,
      output: expect.stringMatching(/src\/probe.ts[^]*compiled nothing[^]*Use: lazyval/),
    });
  });

  test("a source that ran uncompiled fails it, though another process compiled it", () => {
    const project = new Project(6, { ...SOURCES, "src/a.test.ts": VITEST });
    for (const runner of [`${nodeOf(24)} src/probe.ts`, "vitest run src"]) {
      expect(doctor(project, `sh -c 'lazyval && ${runner}'`)).toMatchObject({
        status: 1,
        ranUncompiled: LOADED,
      });
    }
  });

  test("the parent process of node --test has no inspector", () => {
    const project = new Project(6, SOURCES);
    const command = `${nodeOf(24)} --import lazyval/register --test src/main.ts`;
    expect(doctor(project, command)).toMatchObject({ status: 0, ranUncompiled: [] });
  });

  test("a command that fails, or cannot start, fails it", () => {
    const project = new Project(6, SOURCES);
    expect(doctor(project, "'lazyval && exit 3'")).toMatchObject({
      status: 1,
      errors: ["The command exited with 3."],
    });
    expect(project.try("lazyval doctor -- no-such-program")).toMatchObject({
      status: 1,
      output: expect.stringContaining("'no-such-program' cannot be started"),
    });
  });

  test("what follows -- is the command's", () => {
    const project = new Project(6, {
      "src/main.ts": `${PROBE}console.log(process.argv.slice(2));`,
    });
    expect(
      project.run(
        "cd src && lazyval doctor -- node --import lazyval/register main.ts --help --json",
      ),
    ).toMatch(/^\[ '--help', '--json' \]\n[^]*lazyval\/register compiled 1 of the 1 file/);
  });

  test("a server is reported on when it is stopped", async () => {
    const main = `${PROBE}console.log("listening");\nsetInterval(() => {}, 1000);`;
    const project = new Project(6, { "src/main.ts": main });
    const server = project.start("lazyval doctor -- node --import lazyval/register src/main.ts");
    await server.next(/listening/);
    const status = new Promise((resolve) => server.child.on("close", resolve));
    server.child.kill("SIGINT");
    expect(await status).toBe(0);
    expect(server.output()).toContain("compiled 1 of");
  });
});

describe("what passed before init passes after it, with its tags compiled", () => {
  const MOCKED = `const { v } = require("./m.js");
jest.mock("./m.js", () => ({ v: 2 }));
test("a", () => expect(v).toBe(2));`;
  const COMMONJS = tsconfig({
    module: "commonjs",
    moduleResolution: "bundler",
    isolatedModules: true,
  });
  const library =
    'export default { build: { lib: { entry: "src/probe.ts", formats: ["es"], fileName: "a" } } };';

  test.each([
    [
      "Jest's default transformer",
      "jest",
      {
        "a.test.js": MOCKED,
        "m.js": "exports.v = 1;",
        "b.test.ts":
          'require("./m.js");\ntest("b", () => {\n  /** @lazy */ const x = console.log("EAGER");\n});',
      },
    ],
    [
      "a preset's options",
      "node --experimental-vm-modules ../../node_modules/jest/bin/jest.js",
      {
        "jest.config.cjs": 'module.exports = { preset: "ts-jest/presets/default-esm" };',
        "tsconfig.json": tsconfig({
          module: "esnext",
          moduleResolution: "bundler",
          isolatedModules: true,
        }),
        "src/a.test.ts": `${PROBE}test("a", () => expect(import.meta.url).toBeTruthy());`,
      },
      "module",
    ],
    [
      "<rootDir>, in a config that is named",
      "node ../../node_modules/jest/bin/jest.js --config ./test/e2e.json",
      {
        "test/e2e.json": {
          rootDir: "..",
          transform: { "\\.ts$": "<rootDir>/../../node_modules/ts-jest" },
        },
        "tsconfig.json": COMMONJS,
        "src/a.test.ts": `${PROBE}test("a", () => {});`,
      },
    ],
    [
      "ts-jest's own template",
      "jest",
      {
        "jest.config.js": `const { createDefaultPreset } = require("ts-jest");
const usual = createDefaultPreset().transform;
module.exports = { transform: { ...usual } };`,
        "tsconfig.json": COMMONJS,
        "src/a.test.ts": `${PROBE}test("a", () => {});`,
      },
    ],
    [
      "Vitest's projects",
      "vitest run",
      {
        "vitest.config.mjs":
          'export default { test: { projects: ["one", { test: { include: ["src/*.test.ts"] } }] } };',
        "one/vitest.config.mjs": "export default {};",
        "one/a.test.ts": VITEST,
        "one/probe.ts": PROBE,
        "src/a.test.ts": VITEST,
        "src/probe.ts": PROBE,
      },
      "module",
    ],
    [
      "a config that is named",
      "vite build --config config/vite.mjs && node dist/a.js",
      { "config/vite.mjs": library, "src/probe.ts": PROBE },
      "module",
    ],
  ])("%s", (_, script, files, type) => {
    const project = new Project(6, {
      ...files,
      "package.json": { type, scripts: { test: script } },
    });
    expect(project.try("npm test")).toMatchObject({
      status: 0,
      output: expect.stringContaining("EAGER"),
    });
    project.run("lazyval init");
    expect(project.try("lazyval doctor -- npm test")).toMatchObject({
      status: 0,
      output: expect.not.stringContaining("EAGER"),
    });
  });
});

test("lazyval/jest alone hoists as babel-jest does", () => {
  new Project(6, {
    "package.json": { jest: { transform: { "\\.ts$": "lazyval/jest" } } },
    "src/m.ts": "export const v = 1;",
    "src/n.ts": "export const v = 1;",
    "src/a.test.ts": `import { v } from "./m";
const value = 2;
jest.mock("./m", () => ({ v: value }));
test("a constant", () => expect(v).toBe(2));
test("a block", () => {
  const n = require("./n");
  jest.mock("./n", () => ({ v: 3 }));
  expect(n.v).toBe(3);
});`,
  }).run("jest");
});

test.each([
  ["@biomejs/biome", "biome check .", "\t"],
  ["prettier", "prettier --check tsconfig.json vitest.config.ts", "  "],
])("what init writes passes the check of %s", (name, check, indentation) => {
  const json = (value) => `${JSON.stringify(value, null, indentation)}\n`;
  const project = new Project(6, {
    "package.json": json({ type: "module", devDependencies: { [name]: "*" } }),
    "tsconfig.json": json({ compilerOptions: { module: "nodenext" } }),
    "vitest.config.ts":
      'import { defineConfig } from "vitest/config";\n\nexport default defineConfig({ test: {} });\n',
  });
  project.run(`${check} && lazyval init && ${check} && lazyval doctor`);

  const untidy = "import  a from 'a'\nexport default {plugins:[a()]}\n";
  project.write({ "vitest.config.ts": untidy });
  project.run("lazyval init");
  expect(project.read("vitest.config.ts").replace(/import lazyval.*\n|lazyval\(\), /g, "")).toBe(
    untidy,
  );
});

test("init has the lines that it wraps indented, and keeps line endings that the formatter would change", () => {
  const project = new Project(6, {
    "package.json": { scripts: { test: "jest" }, devDependencies: { prettier: "*" } },
    "tsconfig.json": '{\r\n  "compilerOptions": {}\r\n}\r\n',
    "jest.config.js": `module.exports = {
  transform: {
    ts$: [
      "ts-jest",
      {
        useESM: true,
      },
    ],
  },
};
`,
  });
  const check = "prettier --check jest.config.js";
  project.run(`${check} && lazyval init && ${check}`);
  expect(project.read("jest.config.js")).toContain("lazyval/jest");
  expect(project.read("tsconfig.json")).toContain("lazyval");
  expect(project.read("tsconfig.json")).not.toMatch(/[^\r]\n/);
});

test("the lines that init prints for esbuild's command line build the same, with the tags", () => {
  const build = `esbuild src/main.ts --bundle --platform=node --format=esm --external:lazyval --define:N=1 --minify=false --outfile=out/main.js`;
  const project = new Project(6, {
    "package.json": { type: "module", scripts: { build } },
    "src/main.ts":
      'declare const N: number;\n/** @lazy */ const x = console.log("EAGER");\nconsole.log(N);\nexport {};',
  });
  project.write({ "build.mjs": /with:\n([^]*?)\n\n/.exec(project.run("lazyval init"))[1] });
  expect(project.run("node build.mjs && node out/main.js")).toBe("1\n");
});

// Other tools that read, move, measure or copy what lazyval has compiled.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Project, tsconfig } from "../support/environments.mjs";
import { ENTRY, readFiles, ROOT } from "../support/scratch.mjs";

const BUNDLER = tsconfig({ module: "preserve", moduleResolution: "bundler", jsx: "react-jsx" });
const app = (name, files) =>
  new Project(6, {
    "tsconfig.json": BUNDLER,
    ...readFiles(join(ROOT, "fixtures/tools", name)),
    ...files,
  });

test("React Compiler compiles components that defer", () => {
  const lines = app("react-compiler").run("vite build").trim().split(/\s*\n/);
  const names = ["NoCall", "InRender", "InHandler", "LazyLocal", "Method", "Effect"];
  expect(lines).toEqual(names.map((name) => `CompileSuccess ${name}`));
});

test("hooks with tags follow their arguments under React Compiler", () => {
  const project = app("react-hooks", {
    "vite.config.mjs": readFiles(join(ROOT, "fixtures/tools/react-compiler"))["vite.config.mjs"],
  });
  const compiled = project.run("vite build").match(/(?<=CompileSuccess )\w+/g);
  expect(compiled).toEqual([
    "useByName",
    "useLazy",
    "useDefault",
    "useCallback",
    "useConstant",
    "useLiteral",
  ]);
  expect(project.run("node render.mjs")).toBe(project.read("expected.txt"));
});

test("React Refresh can inspect a tagged export", () => {
  const project = new Project(6, {
    "src/flags.ts": "// lazyval-ignore\n/** @lazy */ export const isOn = false;",
    "inspect.mjs": `import refresh from "react-refresh/runtime";
import { isOn } from "./dist/flags.js";
refresh.register(isOn, "isOn");
console.log(refresh.isLikelyComponentType(isOn));`,
  });
  expect(project.run("lazyval && node inspect.mjs")).toBe("false\n");
});

test("TanStack Router splits a route that defers", () => {
  const project = app("tanstack-router");
  project.run("vite build");
  const chunks = Object.values(readFiles(project.path("dist/assets")));
  expect(chunks.filter((code) => code.includes("render ") && !code.includes("load "))).toHaveLength(
    1,
  );
});

test("a JSX pragma after a directive still counts", () => {
  const project = app("jsx-pragma");
  project.run("vite build");
  expect(project.read("dist/main.js")).toContain("mine/jsx-runtime");
});

test("vi.hoisted and the factory of a mock can hold tags", () => {
  expect(app("vi-hoisted").run("vitest run")).toMatch(/Tests +2 passed/);
});

describe.each(["v8", "istanbul"])("coverage by %s", (provider) => {
  const loggers = [
    { from: "log.ts", types: ["Log"], methods: ["debug"], test: "isOn(level)" },
    { from: "log.ts", types: ["Trace"], methods: [], test: "enabled" },
  ];
  const make = (name, plugins) =>
    app(name, {
      "tsconfig.json": tsconfig({
        ...BUNDLER.compilerOptions,
        plugins: [{ ...ENTRY, loggers }],
      }),
      "vitest.config.mjs": `import lazyval from "lazyval/vite";\nexport default { plugins: [${plugins}] };`,
    });
  const measure = (name, plugins) => {
    const project = make(name, plugins);
    project.run(
      `vitest run --coverage --coverage.provider=${provider} --coverage.reporter=json-summary`,
    );
    const { total, ...files } = JSON.parse(project.read("coverage/coverage-summary.json"));
    return { ...total, files: Object.keys(files).length };
  };

  test("counts what the source has", () => {
    const [plain, ours] = ["", "lazyval()"].map((plugins) => {
      const { statements, lines, ...rest } = measure("coverage", plugins);
      // Not the total, in which the plain build has an assignment that it made for a parameter property.
      return { ...rest, missed: statements.total - statements.covered, lines: lines.pct };
    });
    expect(plain.branches).toMatchObject({ covered: 11, total: 15 });
    expect(ours).toEqual(plain);
  });

  test("counts lazy functions and logger calls, run or not", () => {
    const lowered = make("coverage-of-functions", "").run("lazyval expand src/functions.ts");
    expect(lowered.match(/\.isOn|\.enabled/g)).toHaveLength(5);
    const plain = measure("coverage-of-functions", "");
    expect(plain.lines.total - plain.lines.covered).toBe(5);
    expect(measure("coverage-of-functions", "lazyval()")).toEqual(plain);
  });
});

test.each([false, true])("copies have the value or say why not, with proxySafe %s", (proxySafe) => {
  const project = app("copies", {
    "tsconfig.json": tsconfig({ plugins: [{ ...ENTRY, proxySafe }] }),
  });
  expect(project.run("node --import lazyval/register src/main.ts")).toBe(
    project.read("expected.txt"),
  );
});

test("a library's copy draws a warning exactly if it lacks a tagged field", () => {
  const project = app("plain-copies", {
    "tsconfig.json": tsconfig({
      module: "preserve",
      moduleResolution: "bundler",
      noCheck: true,
      plugins: [{ ...ENTRY, strict: false }],
    }),
  });
  const warned = [...project.run("lazyval").matchAll(/\((\d+),\d+\): warning TS77038/g)];
  const first = project
    .read("src/main.ts")
    .split("\n")
    .findIndex((line) => line.includes("log("));
  const printed = project.run("node dist/main.js").trim().split("\n");
  const lacking = printed.flatMap((line, at) => (line === "undefined" ? [first + at + 1] : []));
  expect(lacking).toHaveLength(9);
  expect(warned.map(([, line]) => Number(line))).toEqual(lacking);
});

describe("unused lazy constants and functions are shaken out", () => {
  const files = {
    "src/main.ts": 'import { used } from "./values.js";\nconsole.log(used);',
    "src/values.ts": `const heavy = () => ({ part: console.log("heavy") });
/** @lazy */ export const plain = heavy();
/** @lazy(retry) */ export const withOptions = heavy();
/** @byName */ export const fresh = heavy();
/** @lazy */ const { part } = heavy();
/** @lazy */ export const chained = [plain, part];
/** @lazy */ export function once() { return heavy(); }
export const used = 1;`,
    "rollup.config.mjs": `export default { input: "dist/main.js", plugins: [{ resolveId: (id) => id.startsWith("lazyval/") ? new URL(import.meta.resolve(id)).pathname : null }] };`,
  };

  test.each(["esbuild dist/main.js --bundle --format=esm", "rollup -c", "rolldown dist/main.js"])(
    "by %s",
    (command) => {
      const bundle = new Project(6, files).run(`lazyval && ${command}`);
      expect(bundle).toContain("console.log(");
      expect(bundle).not.toMatch(/heavy|lazyval/);
    },
  );
});

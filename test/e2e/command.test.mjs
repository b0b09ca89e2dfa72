// `tspc` and `lazyval` as stand-ins for tsc.
import { describe, expect, test } from "vitest";
import { recipe } from "../support/docs.mjs";
import { Project, SHOP, tsconfig } from "../support/environments.mjs";
import { ENTRY, readFiles } from "../support/scratch.mjs";
import { inTurn } from "../support/slow.mjs";

const FORWARD = "export const early = late;\n/** @lazy */ const late: number = 1;\n";
const MISPLACED = "export const a = 1;\n// @ts-ignore\n  /** @lazy */ let b = 2;\n";

describe.each([
  [6, "tspc"],
  [5.5, "lazyval"],
  [7, "lazyval"],
])("TypeScript %s, %s", standsInForTsc);
describe.each([
  [5.5, "tspc"],
  [6, "lazyval"],
])("TypeScript %s, %s", { tags: "slow" }, standsInForTsc);

function standsInForTsc(version, command) {
  const modes = ["", "--noEmit", "--noEmitOnError", "--incremental", "-b"];
  if (version > 5.5) modes.push("--noCheck", "--noCheck --noEmit --incremental");

  for (const [row, mode] of modes.entries()) {
    // TypeScript 5.5 and 6 take turns, since they share our code.
    const turn = version === 7 || row > 4 ? {} : inTurn(row, Number(version === 6), 2);
    test(`errors are added and dropped under '${mode}', also the second time`, turn, () =>
      addsAndDrops(mode),
    );
  }

  function addsAndDrops(mode) {
    const project = new Project(version, {
      "src/forward.ts": FORWARD,
      "src/bad.ts": MISPLACED,
      "tsconfig.json": tsconfig({ lib: ["es2022"] }),
    });
    for (const { status, output } of [
      project.try(`${command} ${mode}`),
      project.try(`${command} ${mode}`),
    ]) {
      expect(output).toMatch(
        /^src\/bad\.ts\(3,7\): error TS77001: lazyval: @lazy cannot be used on a 'let' declaration\.[^\n]*\n$/,
      );
      expect(status).not.toBe(0);
    }
    project.edit("src/bad.ts", "let", "const");
    expect(project.run(`${command} ${mode}`)).toBe("");
    if (!mode.includes("--noEmit ") && mode !== "--noEmit") {
      expect(project.read("dist/forward.js")).toContain("late$lazy");
    }
  }

  test("output that is written despite an error refuses to run", () => {
    const project = new Project(version, { "src/main.ts": MISPLACED });
    expect(project.try(`${command}; node dist/main.js`).output).toMatch(
      /^Error: lazyval: @lazy cannot be used/m,
    );
  });

  test("the entry may come through extends, from a tsconfig with comments", () => {
    const project = new Project(version, {
      "base/tsconfig.json": `// A comment.\n{ "compilerOptions": { "plugins": [${JSON.stringify({ ...ENTRY, proxySafe: false })},], } }`,
      "tsconfig.json": `\ufeff/* Another. */ ${JSON.stringify(tsconfig({ plugins: undefined }, { extends: "./base/tsconfig" }))}`,
      "src/main.ts":
        "let n = 0;\nclass C { /** @lazy */ x = ++n; }\nconst c = new C();\nconsole.log(new Proxy(c, {}).x, c.x);\nexport {};",
    });
    expect(project.run(`${command} && node dist/main.js`)).toBe("1 2\n");
  });

  test.each(["--sourceMap", "--inlineSourceMap --inlineSources"])(
    "stack traces are mapped with %s",
    (flags) => {
      const project = new Project(version, {
        "src/main.ts": [
          "function run(/** @byName */ value: unknown) { return value; }",
          "function fail(): never { throw new Error(); }",
          "class C { /** @lazy */ x = run(fail()); }",
          "try { new C().x; } catch (error) { console.log((error as Error).stack); }",
          "run(1); fail();",
          "export {};",
        ].join("\n"),
      });
      const { output } = project.try(
        `${command} ${flags} && node --enable-source-maps dist/main.js`,
      );
      for (const place of ["2:32", "3:32", "3:28", "5:9"]) {
        expect(output).toContain(`src/main.ts:${place}`);
      }
    },
  );
}

describe.each([5.9, 6, 7])("lazyval on TypeScript %s", (version) => {
  test.each(["The tsconfig entry", "The lazyval command"])(
    "follows the recipe '%s' and writes no source",
    (heading) => {
      const { files, command } = recipe(heading);
      const project = new Project(version, { ...SHOP.files, ...files });
      const before = readFiles(project.path("src"));
      expect(project.run(`${command} && node dist/main.js`)).toBe(SHOP.trace);
      expect(readFiles(project.path("src"))).toEqual(before);
    },
  );

  test.each([
    ["", "export const a: string = 1;"],
    ["--noEmit", "export const a: string = 1;"],
    ["--noEmitOnError", "export const a: string = 1;"],
    ["--pretty", "export const a: string = 1;\nexport const b: string = 2;"],
    ["-b", "export const a: string = 1;"],
    ["", "export const a = ;"],
    ["--declaration", "export const a = class { private x = 1; };"],
    [
      "--outDir other --target es2017 --sourceMap --declaration --declarationMap --emitBOM",
      "export const a = async () => 1;",
    ],
    ["--emitDeclarationOnly --declaration", "export const a = 1;"],
    ["--noSuchOption", ""],
    ["-p missing", ""],
    ["--showConfig", ""],
    ["src/main.ts", "export const a = 1;"],
  ])("answers '%s' as tsc does", (args, source) => {
    const [ours, theirs] = ["lazyval", "tsc"].map((command) => {
      const project = new Project(version, {
        "src/main.ts": source,
        "tsconfig.json": tsconfig({ lib: ["es2022"] }),
      });
      const { status, output } = project.try(`${command} ${args}`);
      const files = Object.entries(readFiles(project.directory)).filter(
        ([name]) => !name.endsWith(".tsbuildinfo"),
      );
      return { status, output: output.replaceAll(project.directory, ""), files };
    });
    expect(ours).toEqual(theirs);
  });

  test("expand prints lowered TypeScript, or a diff", () => {
    const project = new Project(version, SHOP.files);
    expect(project.run("lazyval expand src/order.ts")).toMatch(
      /import type \{ Logger \}[^]*get total\(\)[^]*\(\) => this\.describe\(\)/,
    );
    expect(project.run("lazyval expand src/index.ts")).toBe(SHOP.files["src/index.ts"]);
    expect(project.run("lazyval expand --diff src/order.ts")).toMatch(
      /^- {2}readonly total[^]*^\+ {2}get total/m,
    );
    expect(project.try("lazyval expand missing.ts")).toMatchObject({
      status: 1,
      output: expect.stringContaining("no file missing.ts"),
    });
    project.write({ "src/bad.ts": MISPLACED });
    expect(project.try("lazyval expand src/bad.ts")).toMatchObject({
      status: 1,
      output: expect.stringContaining("src/bad.ts(3,7): error TS77001"),
    });
  });

  test("--help and --version", () => {
    const project = new Project(version, {});
    expect(project.run("lazyval --help")).toContain("lazyval expand FILE");
    expect(project.run("lazyval --version")).toMatch(
      new RegExp(`^lazyval \\d.*\\nTypeScript ${version}`),
    );
  });
});

test.each([
  ["before", (other) => [ENTRY, ...other]],
  ["after", (other) => [...other, ENTRY]],
])("the entry works %s other transformers", (_, order) => {
  const project = new Project(6, {
    ...SHOP.files,
    "src/order.ts": SHOP.files["src/order.ts"].replace("./prices.js", "@shop/prices.js"),
    "rebuild.cjs": `module.exports = (program, host, _, { ts }) =>
      ts.createProgram(program.getRootFileNames(), program.getCompilerOptions(), host, program);`,
    "parents.cjs": `module.exports = (_, __, { ts }) => () => (file) => {
      const visit = (node) => { node.getSourceFile().fileName; ts.forEachChild(node, visit); };
      visit(file);
      return file;
    };`,
    "tsconfig.json": tsconfig({
      paths: { "@shop/*": ["./src/*"] },
      plugins: order([
        { transform: "./parents.cjs" },
        { transform: "typescript-transform-paths" },
        { transform: "./rebuild.cjs", transformProgram: true },
      ]),
    }),
  });
  expect(project.run("tspc && node dist/main.js")).toBe(SHOP.trace);
});

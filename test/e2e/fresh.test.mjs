// After any edit, an incremental build equals a clean one, and leaves unaffected files alone.
import { renameSync, statSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { Project, settle, tsconfig, until } from "../support/environments.mjs";
import { ENTRY, readFiles } from "../support/scratch.mjs";
import { inTurn } from "../support/slow.mjs";

const LIB = ["es2022"];
const SOURCES = {
  "src/log.ts":
    "export function debug(/*1*/ message: string): void {}\n/*2*/ export const level: number = 1;\n",
  "src/types.ts": "export interface Sink { write(/*3*/ text: string): void }\n",
  "src/barrel.ts": 'export * from "./log.js";\nexport type { Sink } from "./types.js";\n',
  "src/caller.ts":
    'import { debug, level } from "./barrel.js";\nexport const run = async () => debug(`${level}` /*4*/);\n',
  "src/typed.ts":
    'import type { Sink } from "./barrel.js";\nexport const use = (sink: Sink): void => sink.write("a".repeat(2));\n',
  "src/field.ts": "export class C { /** @lazy */ x: number = 1; }\n",
  "src/bystander.ts": "export const untouched: number = 1;\n",
};
const EDITS = [
  ["src/log.ts", "/*1*/", "/** @byName */"],
  ["src/log.ts", "/*2*/", "/** @lazy */"],
  ["src/types.ts", "/*3*/", "/** @lazy */"],
  ["src/caller.ts", "/*4*/", "+ await 1"],
  ["src/log.ts", "/** @byName */", "/*1*/"],
  ["tsconfig.json", '"transformProgram": true', '"transformProgram": true, "proxySafe": false'],
  ["src/types.ts", "/** @lazy */", "/*3*/"],
];
const errorsIn = (output) => output.match(/^.*error TS.*$/gm) ?? [];
const outputsOf = (project, folder = "dist") =>
  Object.entries(readFiles(project.path(folder))).filter(
    ([name]) => !name.endsWith(".tsbuildinfo"),
  );

function cleanBuild(version, command, project) {
  const sources = Object.entries(readFiles(project.directory)).filter(
    ([name]) => !/(^|\/)dist\/|\.tsbuildinfo$/.test(name),
  );
  const clean = new Project(version, Object.fromEntries(sources));
  return { clean, errors: errorsIn(clean.try(command).output) };
}

describe.each([
  [6, "tspc"],
  [5.5, "tspc"],
  [6, "lazyval"],
  [7, "lazyval"],
])("TypeScript %s, %s", (version, command) => {
  const files = {
    ...SOURCES,
    "tsconfig.json": tsconfig({
      lib: LIB,
      declaration: true,
      removeComments: true,
      incremental: true,
    }),
  };

  const tags = version === 5.5 || (version === 6 && command === "lazyval") ? ["slow"] : [];
  for (const [row, mode] of ["--watch", "--incremental"].entries()) {
    const turn = tags.length ? { tags } : inTurn(row, version - 6, 2);
    test(`${mode} follows every edit`, turn, () => followsEdits(mode));
  }

  async function followsEdits(mode) {
    const project = new Project(version, files);
    const watcher = mode === "--watch" && project.start(`${command} --watch --preserveWatchOutput`);
    if (watcher) onTestFinished(watcher.stop);
    const build = async () =>
      watcher ? await watcher.next(/Watching for file changes/) : project.try(command).output;
    await build();
    const written = () => statSync(project.path("dist/bystander.js")).mtimeMs;
    const first = written();

    let failures = 0;
    for (const edit of EDITS) {
      const before = outputsOf(project);
      // TypeScript 7 wakes when the clean build's folder appears beside its own.
      if (watcher && version === 7) await settle().then(watcher.skip);
      project.edit(...edit);
      const errors = errorsIn((await build()).split("File change detected").at(-1));
      const expected = cleanBuild(version, command, project);
      expect(errors, edit.join(" ")).toEqual(expected.errors);
      expect(outputsOf(project), edit.join(" ")).toEqual(outputsOf(expected.clean));
      expect(outputsOf(project)).not.toEqual(before);
      expect(written(), edit.join(" ")).toBe(first);
      failures += errors.length;
    }
    expect(failures).toBe(1);
  }

  const part = (references) =>
    tsconfig(
      { lib: LIB, composite: true },
      { references: references.map((name) => ({ path: `../${name}` })) },
    );
  const SOLUTION = {
    "tsconfig.json": { files: [], references: [{ path: "app" }] },
    "core/tsconfig.json": part([]),
    "core/src/log.ts": SOURCES["src/log.ts"],
    "barrel/tsconfig.json": part(["core"]),
    "barrel/src/index.ts": 'export * from "../../core/src/log.js";\n',
    "app/tsconfig.json": part(["barrel"]),
    "app/src/main.ts":
      'import { debug } from "../../barrel/src/index.js";\ndebug("a".repeat(2));\n',
  };

  test("-b follows a tag through two references", { tags }, () => {
    const project = new Project(version, SOLUTION);
    project.run(`${command} -b`);
    for (const [from, to] of [
      ["/*1*/", "/** @byName */"],
      ["/** @byName */", "/*1*/"],
    ]) {
      project.edit("core/src/log.ts", from, to);
      project.run(`${command} -b`);
      expect(project.read("app/dist/main.js").includes("() =>")).toBe(to.includes("@byName"));
      const { clean } = cleanBuild(version, `${command} -b`, project);
      for (const folder of ["core", "barrel", "app"]) {
        expect(outputsOf(project, `${folder}/dist`)).toEqual(outputsOf(clean, `${folder}/dist`));
      }
    }
  });

  test("-b --watch does too", async () => {
    const project = new Project(version, SOLUTION);
    const watcher = project.start(`${command} -b --watch`);
    onTestFinished(watcher.stop);
    await watcher.next(/Watching for file changes/);
    const tagged = SOLUTION["core/src/log.ts"].replace("/*1*/", "/** @byName */");
    // In one step, since stock `tsc -b` 7 can read a file half written and take its output for up to date.
    project.write({ "log.tmp": tagged });
    renameSync(project.path("log.tmp"), project.path("core/src/log.ts"));
    await until(() => project.read("core/dist/log.d.ts").includes("@byName"), watcher.output);
    await until(() => project.read("app/dist/main.js").includes("() =>"), watcher.output);
  });

  // `tspc -b` cannot: it finds the project up to date without loading any plugin.
  test.each(command === "tspc" ? ["", "-b --force"] : ["", "-b"])(
    "'%s' replaces what stock tsc left",
    (mode) => {
      const project = new Project(version, files);
      project.run(`tsc ${mode.replace("--force", "")}`);
      project.run(`${command} ${mode}`);
      expect(project.read("dist/field.js")).toContain("$lazyval.members");
      expect(project.read("dist/field.d.ts")).toContain("@lazy");
    },
  );
});

test("a watcher outlives a mistake in the entry", async () => {
  const project = new Project(6, {
    ...SOURCES,
    "tsconfig.json": tsconfig({ lib: LIB, plugins: [{ ...ENTRY, typo: 1 }] }),
  });
  const watcher = project.start("tspc --watch");
  onTestFinished(watcher.stop);
  expect(await watcher.next(/Watching for/)).toContain("TS77025");
  project.write({ "tsconfig.json": tsconfig({ lib: LIB }) });
  expect(await watcher.next(/Watching for/)).toContain("Found 0 errors");
  expect(project.read("dist/field.js")).toContain("$lazyval.members");
});

test("lazyval --watch on TypeScript 7 sees a new file", async () => {
  const project = new Project(7, SOURCES);
  const watcher = project.start("lazyval --watch");
  onTestFinished(watcher.stop);
  await watcher.next(/Found 0 errors/);
  project.write({ "src/new.ts": "/** @lazy */ export let x = 1;" });
  expect(await watcher.next(/Found 1 error/)).toContain("TS77001");
});

test("lazyval --watch on TypeScript 7 sees a package arrive, and its own change its type", async () => {
  const project = new Project(7, {
    "src/main.ts": 'import { skip } from "later";\nskip(1 + 1);\n',
  });
  const watcher = project.start("lazyval --watch --preserveWatchOutput");
  onTestFinished(watcher.stop);
  const touch = () => project.write({ "src/main.ts": `${project.read("src/main.ts")}\n` });
  const emits = (pattern) =>
    until(() => pattern.test(project.read("dist/main.js")), watcher.output);
  await watcher.next(/Found 1 error/);
  project.write({
    "node_modules/later/package.json": { name: "later" },
    "node_modules/later/index.d.ts": "export function skip(/** @byName */ x: number): void;",
  });
  await settle().then(touch);
  await emits(/^import \* as \$lazyval/);
  await settle();
  project.write({ "package.json": { type: "commonjs" } });
  await settle().then(touch);
  await emits(/\$lazyval = require/);
});

test("a JSON module is not taken for build info", () => {
  const project = new Project(5.5, {
    "tsconfig.json": tsconfig({
      module: "preserve",
      moduleResolution: "bundler",
      incremental: true,
    }),
    "src/data.json": '{"root":"/app","version":"1.2.3"}',
    "src/main.ts": 'import data from "./data.json";\n/** @lazy */ export const { version } = data;',
  });
  expect(project.run("lazyval && lazyval")).toBe("");
});

test("on TypeScript 7, a build without edits is not analyzed, and any other is", () => {
  const project = new Project(7, {
    "tsconfig.json": tsconfig({ lib: LIB, incremental: true }),
    "src/log.ts": "export function skip(/** @byName */ value: unknown): void {}\n",
    "src/caller.ts": 'import { skip } from "./log.js";\nskip(1 + 1);\n',
    "src/idle.ts": 'import {} from "./log.js";\n',
    "src/leaf.ts": "export const leaf = 1;\n",
    "spy.cjs": `const { Programs } = require(require.resolve("lazyval").replace("index.js", "project/compilers/ts7-programs.js"));
      const { next } = Programs.prototype;
      Programs.prototype.next = function (...args) { console.log("analyzed"); return next.apply(this, args); };`,
  });
  const command = "node -r ./spy.cjs ../../node_modules/.bin/lazyval -b";
  project.run(command);
  expect(project.run(command)).toBe("");
  for (const [file, from, to, printed] of [
    ["src/leaf.ts", "1", "3", "analyzed\n"],
    ["src/idle.ts", '{} from "./log.js";', '{ skip } from "./log.js"; skip(2 + 2);', "analyzed\n"],
    ["src/leaf.ts", "export", "/** @lazy */ export", "analyzed\n"],
    ["src/leaf.ts", "/** @lazy */ ", "", "analyzed\n"],
    ["src/leaf.ts", "3;", '3; import { skip } from "./log.js"; skip(3 + 3);', "analyzed\n"],
  ]) {
    project.edit(file, from, to);
    expect(project.run(command), to).toBe(printed);
    expect(outputsOf(project), to).toEqual(outputsOf(cleanBuild(7, "lazyval -b", project).clean));
  }
});

test.each([
  ["a root", ["src"]],
  ["an imported file", ["src/caller.ts"]],
])("on TypeScript 7, %s that is saved just after we read it is read again", (_, include) => {
  const project = new Project(7, {
    "tsconfig.json": tsconfig(
      { lib: LIB, incremental: true, tsBuildInfoFile: "built.tsbuildinfo" },
      { include },
    ),
    "src/log.ts":
      "export function skip(/** @byName */ value: unknown): void {}\n/** @lazy */ const a = 1;\n",
    "src/caller.ts": 'import { skip } from "./log.js";\nskip(1 + 1);\n',
    // tsc must see only the saved text, or its own rebuild would hide the fault. So we wait for it,
    // put an older text in place for our read, and save after that.
    "save.cjs": `const fs = require("node:fs");
      const { Programs } = require(require.resolve("lazyval").replace("index.js", "project/compilers/ts7-programs.js"));
      const { next } = Programs.prototype;
      Programs.prototype.next = function (...args) {
        for (const limit = Date.now() + 60_000; !fs.existsSync("built.tsbuildinfo") && Date.now() < limit; );
        const saved = fs.readFileSync("src/log.ts", "utf8");
        fs.writeFileSync("src/log.ts", saved.replace("/** @byName */", ""));
        const open = next.apply(this, args);
        fs.writeFileSync("src/log.ts", saved);
        return open;
      };`,
  });
  project.run("node -r ./save.cjs ../../node_modules/.bin/lazyval");
  expect(project.read("dist/caller.js")).toContain("skip(1 + 1)");
  project.run("lazyval");
  expect(project.read("dist/caller.js")).toContain("() => 1 + 1");
});

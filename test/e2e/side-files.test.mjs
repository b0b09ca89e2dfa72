// The files through which ESM output loads its lazy imports, as a build changes and ships.
import { existsSync, rmSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { recipe } from "../support/docs.mjs";
import { Project, SHOP, tsconfig, until } from "../support/environments.mjs";
import { readFiles } from "../support/scratch.mjs";

const IMPORT = 'import { word } from /** @lazy */ "../heavy.js";';
const FILES = {
  "tsconfig.json": tsconfig({ sourceMap: true }),
  "src/heavy.ts": 'console.log("loads");\nexport const word = "read";',
  "src/commands/main.ts": `${IMPORT}\nconsole.log("start");\nexport const run = () => word;\nconsole.log(run.call(0));`,
};
const [LAZY, EAGER] = ["start\nloads\nread\n", "loads\nstart\nread\n"];
const RUN = "node dist/commands/main.js";

describe.each([
  [5.5, "lazyval"],
  [6, "tspc"],
  [6, "lazyval"],
  [7, "lazyval"],
])("on TypeScript %s, with %s", (version, command) => {
  test("they follow a watcher", async () => {
    const project = new Project(version, FILES);
    const watcher = project.start(`${command} --watch --incremental`);
    onTestFinished(watcher.stop);
    await watcher.next(/Found 0 errors/);
    expect(project.run(RUN)).toBe(LAZY);
    // Frameworks load whatever lies among their commands.
    expect(Object.keys(readFiles(project.path("dist/commands")))).toEqual([
      "main.js",
      "main.js.map",
    ]);
    project.edit(
      "src/commands/main.ts",
      IMPORT,
      '// @ts-ignore\nimport { sep as word } from /** @lazy */ "node:path";',
    );
    await watcher.next(/Found 0 errors/);
    expect(project.run(RUN)).toBe("start\n/\n");
    expect(Object.keys(readFiles(project.path("dist/_lazyval"))).join()).not.toContain("heavy");
    project.edit("src/commands/main.ts", "/** @lazy */ ", "");
    await watcher.next(/Found 0 errors/);
    await until(() => !existsSync(project.path("dist/_lazyval")));
  });

  test.runIf(command === "lazyval")("they go with -b --clean", () => {
    const project = new Project(version, FILES);
    expect(project.run(`lazyval -b >&2 && ${RUN}`)).toBe(LAZY);
    project.run("lazyval -b --clean");
    expect([readFiles(project.path("dist")), existsSync(project.path("dist/_lazyval"))]).toEqual([
      {},
      false,
    ]);
  });
});

test.each([
  [["dist"], LAZY],
  [["./dist/", "!dist/**/*.map"], LAZY],
  [["dist/**/*.js", "dist/_lazyval"], LAZY],
  [["dist/**/*.js"], EAGER],
  [["dist/commands", "dist/heavy.js"], EAGER],
])("a package whose files are %j works", (files, trace) => {
  const project = new Project(6, {
    ...FILES,
    "package.json": { name: "it", version: "1.0.0", type: "module", files },
  });
  expect(project.run("lazyval 2>&1").includes('"files" in package.json')).toBe(trace === EAGER);
  expect(project.run(`npm pack >&2 && tar xf it-1.0.0.tgz && cd package && ${RUN}`)).toBe(trace);
});

test("a read of a module that has gone names the import", () => {
  const project = new Project(6, FILES);
  project.run("lazyval");
  rmSync(project.path("dist/heavy.js"));
  expect(project.try(RUN).output).toMatch(
    /^start\n[^]*lazyval: '..\/heavy.js' failed to load when its @lazy import was read[^]*\[cause\]: Error \[ERR_MODULE_NOT_FOUND/,
  );
});

test("an alias that another transformer rewrites is followed", () => {
  const plugins = [
    ...SHOP.tsconfig.compilerOptions.plugins,
    { transform: "typescript-transform-paths" },
  ];
  const project = new Project(6, {
    ...FILES,
    "tsconfig.json": tsconfig({ paths: { "@/*": ["./src/*"] }, plugins }),
  });
  project.edit("src/commands/main.ts", "../heavy", "@/heavy");
  expect(project.run(`tspc >&2 && ${RUN}`)).toBe(LAZY);
});

test("odd names of folders, and node -e, make no difference", () => {
  const project = new Project(6, {
    "src/a #1%/heavy.mts": FILES["src/heavy.ts"],
    "src/a #1%/main.mts": FILES["src/commands/main.ts"].replace("../heavy.js", "./heavy.mjs"),
  });
  project.run("lazyval");
  expect(project.run('node "dist/a #1%/main.mjs"')).toBe(LAZY);
  expect(project.run(`node -e 'import("./dist/a %231%25/main.mjs")'`)).toBe(LAZY);
});

test.each([6, 7])(
  "on %s, they are no sources of the next build under allowJs without outDir",
  (version) => {
    const project = new Project(version, {
      ...FILES,
      "tsconfig.json": tsconfig({ allowJs: true, outDir: undefined }),
    });
    expect(project.run("lazyval && lazyval && node src/commands/main.js")).toBe(LAZY);
  },
);

test("a bundler and Vitest get an ordinary import", () => {
  const project = new Project(6, {
    ...FILES,
    "mock.test.js": `import { run } from "./dist/commands/main.js";
vi.mock("./dist/heavy.js", () => ({ word: "mocked" }));
test("is mocked", () => expect(run()).toBe("mocked"));`,
  });
  project.run("lazyval && vitest run --globals mock.test");
  expect(project.run("esbuild dist/commands/main.js --bundle | node --input-type=commonjs")).toBe(
    EAGER,
  );
});

test("esbuild writes them without `bundle` too", () => {
  const project = new Project(6, {
    ...FILES,
    "build.mjs": `import { build } from "esbuild";
import lazyval from "lazyval/esbuild";
await build({ entryPoints: ["src/**/*.ts"], outdir: "dist", platform: "node", minify: true, sourcemap: "inline", plugins: [lazyval()] });`,
  });
  expect(project.run(`node build.mjs && ${RUN}`)).toBe(LAZY);
});

test("ts-loader, which has no place for them, gets an ordinary import", () => {
  const { files, command } = recipe("ts-loader");
  const project = new Project(6, {
    ...FILES,
    ...files,
    "tsconfig.json": tsconfig(),
    "src/main.ts": 'import "./commands/main.js";',
  });
  expect(project.run(`${command} 2>&1`)).toContain("lazyval: note: A tool that takes");
  expect(project.run("node dist/main.js")).toBe(EAGER);
});

test("a bundle without exports can be a start-up snapshot", () => {
  const project = new Project(6, {
    "tsconfig.json": tsconfig({ types: ["node"] }),
    "src/heavy.ts": FILES["src/heavy.ts"],
    "src/main.ts": `import { startupSnapshot } from "node:v8";
import { word } from /** @lazy */ "./heavy.js";
startupSnapshot.setDeserializeMainFunction(() => console.log(word));`,
    "build.mjs": `import { build } from "esbuild";
import lazyval from "lazyval/esbuild";
await build({ entryPoints: ["src/main.ts"], outfile: "main.cjs", bundle: true, platform: "node", plugins: [lazyval()] });`,
  });
  expect(project.run("node build.mjs && node --build-snapshot main.cjs 2>&1")).toBe("");
  expect(project.run("node --snapshot-blob snapshot.blob")).toBe("loads\nread\n");
});

// Tools that drive TypeScript themselves, through ts-patch/compiler.
import { describe, expect, onTestFinished, test } from "vitest";
import { recipe } from "../support/docs.mjs";
import { Project, SHOP, tsconfig } from "../support/environments.mjs";

const JEST_TEST = `import { retry } from "./index.js";
declare const test: any, expect: any, jest: any;
test("defers", () => {
  let tries = 0;
  expect(retry(3, ++tries < 3 ? JSON.parse("{") : tries)).toBe(3);
});
test("a mock gets values", () => {
  const mock: typeof retry = jest.createMockFromModule("./log").retry;
  mock(1, "text");
  expect(mock).toHaveBeenCalledWith(1, "text");
});`;

/** ts-jest can also load a patched compiler in place of our transformer. */
function jestProject(options, isPatched = true) {
  const { files, command } = recipe("Jest");
  if (isPatched) {
    files["jest.config.cjs"] = files["jest.config.cjs"].replace(
      /\["lazyval.*?\]/,
      '["ts-jest", { compiler: "ts-patch/compiler" }]',
    );
  }
  const config = tsconfig({ module: "commonjs", moduleResolution: "bundler", ...options });
  const project = new Project(6, {
    ...SHOP.files,
    ...files,
    "package.json": {},
    "tsconfig.json": config,
    "src/shop.test.ts": JEST_TEST,
  });
  return { project, command: `${command} --no-cache` };
}

test.each([true, false])("ts-jest defers, and reports our errors (patched: %s)", (isPatched) => {
  const { project, command } = jestProject({}, isPatched);
  expect(project.try(command)).toMatchObject({
    status: 0,
    output: expect.stringContaining("2 passed"),
  });
  project.edit("src/order.ts", "private addUp", "/** @byName */ private addUp");
  expect(project.try(command)).toMatchObject({
    status: 1,
    output: expect.stringContaining("TS77001"),
  });
});

describe.each(["", "--workerThreads"])("Jest with two workers %s", (flag) => {
  // Says which processes and threads load the analysis.
  const SPY = `const { _load: load } = (Module = require("node:module"));
Module._load = function (name) {
  if (name.endsWith("/pipeline.js") && !globalThis.told) {
    globalThis.told = true;
    require("node:fs").appendFileSync("analysts.txt", "x");
  }
  return load.apply(this, arguments);
};`;
  const make = () => {
    const { project } = jestProject({}, false);
    project.write({
      "spy.cjs": SPY,
      "jest.config.cjs": project
        .read("jest.config.cjs")
        .replace(/\["lazyval.*?\]/, '"lazyval/jest"'),
      "src/b.test.ts": JEST_TEST,
      "src/c.test.ts": JEST_TEST,
    });
    const command = `rm -f analysts.txt; NODE_OPTIONS="-r ./spy.cjs" jest --no-cache -w 2 ${flag}`;
    return { project, run: (env = "") => project.try(`export ${env} A=1; ${command}`) };
  };

  test("analyzes the project once, and reports our errors", () => {
    const { project, run } = make();
    expect(run()).toMatchObject({ status: 0, output: expect.stringContaining("6 passed") });
    expect(project.read("analysts.txt")).toBe("x");
    project.edit("src/order.ts", "private addUp", "/** @byName */ private addUp");
    expect(run()).toMatchObject({ status: 1, output: expect.stringMatching(/order\.ts.*TS77001/) });
  });

  test("does without a socket", () => {
    const { project, run } = make();
    expect(run("XDG_RUNTIME_DIR=/nowhere")).toMatchObject({
      status: 0,
      output: expect.stringContaining("6 passed"),
    });
    expect(project.read("analysts.txt")).toBe("xx");
  });
});

test("Jest's watcher follows a tag that comes with a new file", async () => {
  const { project } = jestProject({}, false);
  const probe = `import { skip } from "./skip";
declare const test: any;
test("runs", () => { let state = "deferred"; skip((state = "eager")); console.log(state); });`;
  project.write({
    "jest.config.cjs": project.read("jest.config.cjs").replace(/\["lazyval.*?\]/, '"lazyval/jest"'),
    "src/skip/index.ts": "export function skip(value: unknown) {}",
    "src/a.test.ts": probe,
    "src/b.test.ts": probe,
  });
  // A limit makes it use workers, however quick the last run was.
  const watcher = project.start("jest --watchAll -w 2 --workerIdleMemoryLimit=2GB");
  onTestFinished(watcher.stop);
  expect(await watcher.next(/Ran all/)).toMatch(/eager[^]*eager/);
  project.write({ "src/skip.ts": "export function skip(/** @byName */ value: unknown) {}" });
  expect(await watcher.next(/Ran all/)).toMatch(/deferred[^]*deferred/);
  project.edit("src/skip.ts", "@byName", "plain");
  expect(await watcher.next(/Ran all/)).toMatch(/eager[^]*eager/);
});

test("ts-jest with isolatedModules is refused", () => {
  const { project, command } = jestProject({ isolatedModules: true });
  expect(project.try(command)).toMatchObject({
    status: 1,
    output: expect.stringContaining("TS77027"),
  });
});

test("ts-loader defers, reports our errors, and is refused under transpileOnly", () => {
  const { files, command } = recipe("ts-loader");
  const project = new Project(6, { ...SHOP.files, ...files });
  project.run(command);
  expect(project.run("node dist/main.js")).toBe(SHOP.trace);
  project.edit("src/order.ts", "private addUp", "/** @byName */ private addUp");
  expect(project.try(command)).toMatchObject({
    status: 1,
    output: expect.stringContaining("TS77001"),
  });
  project.edit("webpack.config.cjs", "compiler:", "transpileOnly: true, compiler:");
  expect(project.try(command)).toMatchObject({
    status: 1,
    output: expect.stringContaining("TS77027"),
  });
});

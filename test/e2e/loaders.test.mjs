// Tools that drive TypeScript themselves, through ts-patch/compiler.
import { describe, expect, onTestFinished, test } from "vitest";
import { recipe } from "../support/docs.mjs";
import { Project, settle, SHOP, tsconfig } from "../support/environments.mjs";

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

  test("keeps its socket in a private folder", () => {
    const { project, run } = make();
    project.write({
      "src/b.test.ts": `declare const test: any, expect: any, require: any, process: any;
const folder = require("path").dirname(process.env.LAZYVAL_JEST.split(" ")[1]);
test("is private", () => expect(require("fs").statSync(folder).mode & 0o777).toBe(0o700));`,
    });
    expect(run("A=1; umask 000; export")).toMatchObject({ status: 0 });
  });

  test("does without a socket", () => {
    const { project, run } = make();
    project.write({ [`${"long".repeat(20)}/.keep`]: "" });
    expect(run(`TMPDIR=${project.path("long".repeat(20))}`)).toMatchObject({
      status: 0,
      output: expect.stringContaining("6 passed"),
    });
    expect(project.read("analysts.txt")).toBe("xx");
  });
});

test("ts-jest compiles one lowered file after another, and checks their types as tags allow", () => {
  const { project, command } = jestProject({}, false);
  project.write({
    "src/later.test.ts": `declare const test: any, expect: any;
/** @lazy */ const double: number = single * 2;
const single = 1;
test("reads", () => expect(double).toBe(2));
export {};`,
  });
  expect(project.try(`${command} -i`)).toMatchObject({
    status: 0,
    output: expect.stringContaining("3 passed"),
  });
  project.edit("src/later.test.ts", "double: number", "double: string");
  expect(project.try(`${command} -i`)).toMatchObject({
    status: 1,
    output: expect.stringContaining("TS2322"),
  });
});

test("Jest's automock replaces a tagged constant", () => {
  const { project, command } = jestProject({}, false);
  project.write({
    "src/db.ts": '/** @lazy */ export const db = { drop: (): unknown => "dropped" }, port = 1;',
    "src/db.test.ts": `import { db, port } from "./db.js";
declare const test: any, expect: any, jest: any;
jest.mock("./db.js");
test("mocks", () => expect([db.drop(), port]).toEqual([undefined, 1]));`,
  });
  expect(project.try(`${command} db.test`)).toMatchObject({ status: 0 });
});

// Without workers, Jest keeps what it has transformed in memory. A limit makes it use them, however quick the last run was.
test.each(["--runInBand", "-w 2 --workerIdleMemoryLimit=2GB"])(
  "Jest's watcher follows a tag that comes with a new file, with %s",
  async (flags) => {
    const { project } = jestProject({}, false);
    const probe = `import { skip } from "./skip";
declare const test: any;
test("runs", () => { let state = "deferred"; skip((state = "eager")); console.log(state); });`;
    project.write({
      "jest.config.cjs": project
        .read("jest.config.cjs")
        .replace(/\["lazyval.*?\]/, '"lazyval/jest"'),
      "src/skip/index.ts": "export function skip(value: unknown) {}",
      "src/a.test.ts": probe,
      "src/b.test.ts": probe,
    });
    const watcher = project.start(`jest --watchAll ${flags}`);
    onTestFinished(watcher.stop);
    const shows = async (state) => {
      await watcher.next(new RegExp(`${state}[^]*${state}[^]*Ran all`));
      // A file that gets a new time starts one more run.
      await settle().then(watcher.skip);
    };
    await shows("eager");
    project.write({
      "src/skip/index.ts": "export function skip(/** @byName */ value: unknown) {}",
    });
    await shows("deferred");
    project.write({ "src/skip.ts": "export function skip(value: unknown) {}" });
    await shows("eager");
  },
);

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

test("ts-loader is refused with a cache on disk, where the plugin serves", () => {
  const { files, command } = recipe("ts-loader");
  const project = new Project(6, { ...SHOP.files, ...files });
  project.edit(
    "webpack.config.cjs",
    "mode:",
    'cache: { type: "filesystem", cacheDirectory: __dirname + "/cache" }, mode:',
  );
  expect(project.try(command)).toMatchObject({
    status: 1,
    output: expect.stringMatching(/TS77053.*lazyval\/webpack/),
  });
  project.edit("webpack.config.cjs", 'compiler: "ts-patch/compiler"', "transpileOnly: true");
  project.edit("webpack.config.cjs", "mode:", 'plugins: [require("lazyval/webpack")()], mode:');
  expect(project.run(`${command} >&2 && node dist/main.js`)).toBe(SHOP.trace);
});

test("ts-jest emits lowered text under noEmitOnError, and maps it", () => {
  const { project, command } = jestProject({ noEmitOnError: true }, false);
  project.write({
    "src/fails.test.ts": `declare const test: any;
const run = (/** @byName */ value: unknown) => value;
test("fails", () => void run(JSON.parse("{")));
export {};`,
  });
  const { output } = project.try(`${command} -i`);
  expect(output).toMatch(/Tests: +1 failed, 2 passed/);
  expect(output).toContain("fails.test.ts:3:35");
});

describe.each([
  [6, "webpack"],
  [6, "rspack"],
  [7, "webpack"],
])("the plugin before a ts-loader that checks types, on TypeScript %s in %s", (version, tool) => {
  const projectOf = (files, more = "") =>
    new Project(version, {
      ...files,
      "tsconfig.json": tsconfig({ module: "preserve", noEmitOnError: true, declaration: true }),
      [`${tool}.config.cjs`]: `module.exports = {
  mode: "development", devtool: false, entry: "./src/main.ts", ${more}
  resolve: { extensionAlias: { ".js": [".ts", ".js"] } },
  module: { rules: [{ test: /\\.ts$/, use: "ts-loader" }] },
  plugins: [require("lazyval/${tool}")()],
};`,
    });
  const command = `${tool} build >&2 && node dist/main.js`;

  test("defers, and leaves the declarations those of the sources", () => {
    const project = projectOf(SHOP.files);
    expect(project.run(command)).toBe(SHOP.trace);
    const declarations = project.run("cat dist/*.d.ts");
    expect(declarations).toContain("@byName");
    expect(declarations).not.toContain("$lazy");
  });

  // ts-loader cannot report one to Rspack.
  test.runIf(tool === "webpack")("reports a type error once, even if every file is lowered", () => {
    const main = "/** @lazy */ const one: string = 1;\nconsole.log(one);\nexport {};";
    const { status, output } = projectOf({ "src/main.ts": main }).try(command);
    expect(status).toBe(1);
    expect(output.match(/TS\d+/g)).toEqual(["TS2322"]);
  });

  test("notices a tag behind a barrel, from a cache on disk", () => {
    const skip = (tag) => ({ "src/skip.ts": `export function skip(${tag} value: unknown) {}` });
    const type = tool === "webpack" ? "filesystem" : "persistent";
    const project = projectOf(
      {
        ...skip(""),
        "src/barrel.ts": 'export * from "./skip.js";',
        "src/main.ts": `import { skip } from "./barrel.js";
let state = "deferred"; skip((state = "eager")); console.log(state);`,
      },
      `cache: { type: "${type}" },`,
    );
    expect(project.run(command)).toBe("eager\n");
    project.write(skip("/** @byName */"));
    expect(project.run(command)).toBe("deferred\n");
  });
});

test.each(["webpack", "Rspack"])(
  "%s with the loader alone refuses what only the plugin would put right",
  (name) => {
    const { files, command } = recipe(name);
    const [[config, text]] = Object.entries(files);
    const project = new Project(6, {
      [config]: text
        .replace("plugins: [lazyval()],", "")
        .replace(/ \}\] \},/, ' }, { test: /\\.ts$/, loader: "lazyval/loader" }] },'),
      "src/flags.ts": "/** @lazy */ export const isAdmin = false;",
      "src/plain.js":
        'import { isAdmin } from "./flags.js";\nexport const role = isAdmin ? "admin" : "user";',
      "src/main.ts": 'import { role } from "./plain.js";\nconsole.log(role);',
    });
    expect(project.try(command)).toMatchObject({
      status: 1,
      output: expect.stringMatching(
        name === "webpack" ? /TS77028.*plain\.js/ : /TS77053.*a tagged export/,
      ),
    });
    project.write({
      "src/main.ts":
        'import { isAdmin } from /** @lazy */ "./flags.js";\nexport default () => isAdmin;',
    });
    expect(project.try(command)).toMatchObject({
      status: 1,
      output: expect.stringMatching(/TS77053.*a lazy import/),
    });
  },
);

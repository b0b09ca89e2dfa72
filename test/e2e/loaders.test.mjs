// Tools that drive TypeScript themselves, through ts-patch/compiler.
import { expect, test } from "vitest";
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

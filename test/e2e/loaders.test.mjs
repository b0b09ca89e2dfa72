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

function jestProject(options) {
  const { files, command } = recipe("ts-jest");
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

test("ts-jest defers, and reports our errors", () => {
  const { project, command } = jestProject();
  expect(project.try(command)).toMatchObject({
    status: 0,
    output: expect.stringContaining("2 passed"),
  });
  project.edit("src/order.ts", "private addUp", "/** @lazy */ private addUp");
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
  project.edit("src/order.ts", "private addUp", "/** @lazy */ private addUp");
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

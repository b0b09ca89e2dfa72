// The manual's recipes, on the first and the last major release of each tool.
import { dirname } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { recipe } from "../support/docs.mjs";
import { Project, settle, SHOP, tsconfig } from "../support/environments.mjs";
import { nodeOf } from "../support/nodes.mjs";

const TESTS = {
  "src/skip.ts": "export function skip(/*1*/ value: unknown) {}",
  "src/db.ts": '/** @lazy */ export const db = { drop: (): unknown => "dropped" };',
  "src/a.test.ts": `import { db } from "./db.js";
import { skip } from "./skip.js";
declare const test: any, expect: any, MOCKER: any;
MOCKER.mock("./db.js");
test("runs", () => {
  let state = "deferred";
  skip((state = "eager"));
  console.log("it is " + state);
  expect(db.drop()).toBeUndefined();
});`,
};

describe.each([
  ["oldest", 20],
  ["newest", 24],
])("the %s releases, on Node %s", (environment, node) => {
  const open = (files) =>
    Object.assign(new Project(environment, files), { programs: [dirname(nodeOf(node))] });
  const withTests = (name, mocker, files) =>
    open({
      ...recipe(name).files,
      ...TESTS,
      "src/a.test.ts": TESTS["src/a.test.ts"].replaceAll("MOCKER", mocker),
      ...files,
    });

  test.each(["Vite", "Rollup", "Rolldown", "esbuild", "webpack", "Rspack", "ts-loader"])(
    "%s builds the example",
    (name) => {
      const { files, command } = recipe(name);
      const project = open({ ...SHOP.files, ...files });
      expect(project.run(`${command} >&2 && node dist/main.js`)).toBe(SHOP.trace);
    },
  );

  test("Jest mocks a tagged constant, and its cache follows a tag", () => {
    const project = withTests("Jest", "jest", {
      "package.json": {},
      "tsconfig.json": tsconfig({
        module: "commonjs",
        moduleResolution: environment === "oldest" ? "node10" : "bundler",
      }),
    });
    expect(project.run("jest 2>&1")).toContain("it is eager");
    project.edit("src/skip.ts", "/*1*/", "/** @byName */");
    expect(project.run("jest 2>&1")).toContain("it is deferred");
  });

  test("so does Vitest, also when it watches with a warm cache", async () => {
    const project = withTests("Vitest", "vi");
    const output = project.run("vitest run --globals 2>&1");
    expect([output.includes("it is eager"), /deprecat/i.test(output)]).toEqual([true, false]);
    const watcher = project.start("vitest --watch --globals");
    onTestFinished(watcher.stop);
    await watcher.next(/it is eager[^]*Waiting for/);
    await settle();
    project.edit("src/skip.ts", "/*1*/", "/** @byName */");
    await watcher.next(/it is deferred[^]*Waiting for/);
  });

  test("Vitest's cache does not hide plain JavaScript that comes to read a tagged constant", () => {
    const project = open({
      ...recipe("Vitest").files,
      "src/flags.ts": "/*1*/ export const isAdmin = false;",
      "src/a.test.js":
        'import { isAdmin } from "./flags.ts";\ntest("runs", () => expect(isAdmin).toBe(false));',
    });
    project.run("vitest run --globals");
    project.edit("src/flags.ts", "/*1*/", "/** @lazy */");
    expect(project.try("vitest run --globals")).toMatchObject({
      status: 1,
      output: expect.stringContaining("TS77028"),
    });
  });
});

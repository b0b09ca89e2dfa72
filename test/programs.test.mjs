// How many programs a host's requests cost. Counted, since no test is timed.
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { built, load, scratchProject, writeFiles } from "./support/scratch.mjs";

const LOG = "export function log(/** @byName */ message: string) {}";
const callFrom = (path) => `import { log } from "${path}";\nlog(String(Math.random()));`;
const numbered = (nameOf, text) =>
  Object.fromEntries(Array.from({ length: 8 }, (_, at) => [nameOf(at), text]));

function open(files) {
  const directory = scratchProject({
    "package.json": {},
    "tsconfig.json": { include: ["src"] },
    "src/log.ts": LOG,
    ...files,
  });
  const compile = vi.spyOn(
    built("project/compilers/ts5-project.js").Ts5Project.prototype,
    "compile",
  );
  onTestFinished(() => compile.mockRestore());
  return { directory, programs: () => compile.mock.calls.length };
}

test.each([
  ["tests in many folders", numbered((at) => `test/${at}/a.spec.ts`, callFrom("../../src/log"))],
  ["scripts in one", numbered((at) => `scripts/${at}.ts`, callFrom("../src/log"))],
])("outside include, %s cost two programs", (_, files) => {
  const { directory, programs } = open({
    ...files,
    "test/global.spec.ts": "declare function unasked(): void;",
    "scripts/global.ts": "export {};\ndeclare global { function unasked(): void; }",
  });
  const workspace = new (built("project/sessions/workspace.js").Workspace)({});
  for (const name of Object.keys(files).map((one) => join(directory, one))) {
    expect(workspace.sessionFor(name).lower(name, () => {}).code).toContain("() =>");
  }
  expect(programs()).toBe(2);
  const names = workspace.sessions[0].pipeline.compiler.files().map(({ fileName }) => fileName);
  expect(names.filter((name) => name.startsWith(directory) && name.includes("global"))).toEqual([]);
});

test("the transformers that Jest makes for its test files share a program, and see an edit", () => {
  const source = callFrom("./log");
  const { directory, programs } = open({ "src/a.test.ts": source });
  const transform = () =>
    load("lazyval/jest")
      .createTransformer()
      .process(source, join(directory, "src/a.test.ts"), {
        config: { rootDir: directory },
        cacheFS: new Map(),
      }).code;
  expect([transform(), transform()]).toEqual(Array(2).fill(expect.stringContaining("() =>")));
  expect(programs()).toBe(1);
  writeFiles(directory, { "src/log.ts": LOG.replace("@byName", "plain") });
  expect(transform()).not.toContain("() =>");
});

// On Windows and macOS, a bundler may spell a path in another case than TypeScript does.
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { projectOf } from "./support/compile.mjs";
import { built, load, writeFiles } from "./support/scratch.mjs";

test("an edit is seen under another spelling of the file's path", () => {
  const { sys } = load("typescript");
  const directory = projectOf({
    "log.ts": "export function skip(value: unknown) {}",
    "main.ts": 'import { skip } from "./log.js";\nskip(1 + 1);',
  });
  if (sys.useCaseSensitiveFileNames) {
    symlinkSync("src", join(directory, "SRC"));
    sys.useCaseSensitiveFileNames = false;
    onTestFinished(() => (sys.useCaseSensitiveFileNames = true));
  }
  const { Bundle, moduleOf } = built("project/bundles/bundle.js");
  const bundle = new Bundle(directory, { name: "A bundler", loadsBy: () => undefined });
  const [log, main] = ["log", "main"].map((name) => moduleOf(join(directory, `SRC/${name}.ts`)));
  const lower = (module) =>
    bundle.lower(bundle.sessionOf(module), module, readFileSync(module.fileName, "utf8"))?.code;

  expect([lower(log), lower(main)]).toEqual([undefined, undefined]);
  writeFiles(directory, { "src/log.ts": "export function skip(/** @byName */ value: unknown) {}" });
  bundle.refresh([log.fileName]);
  expect(lower(main)).toContain("() => 1 + 1");
  expect(lower(log)).toContain("mark(skip");
});

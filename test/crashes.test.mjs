// A bug of ours names the file, and says whose it is.
import { join } from "node:path";
import { expect, test } from "vitest";
import { programOf, projectOf } from "./support/compile.mjs";
import { built, load } from "./support/scratch.mjs";

test("a crash in the analysis is an error of that file, whose output does not run", () => {
  const ts = load("typescript");
  const directory = projectOf({
    "main.ts": "export function f(/** @byName */ x: number) {}\n[f][0](1);",
  });
  const { program } = programOf(ts, directory);
  const compiler = built("core/typescript/ts5/compiler.js").ts5Compiler(ts, program);
  compiler.checker.typesAt = () => JSON.parse("{");
  const pipeline = new (built("core/pipeline.js").Pipeline)(
    compiler,
    built("core/options.js").readOptions(),
  );
  const file = compiler.sourceFile(join(directory, "src/main.ts"));

  expect(pipeline.problems(file)).toMatchObject([
    {
      code: 77029,
      text: expect.stringMatching(/main\.ts failed: SyntaxError.*This is a bug in lazyval/),
    },
  ]);
  const { code } = built("core/emit/text.js").applyToText(
    compiler.syntax,
    file,
    pipeline.rewrites(file),
  );
  expect(code).toMatch(/^throw new globalThis\.Error/);
  const broken = new Map([
    [file.statements[0], { template: [null], before: [], after: [], inside: [] }],
  ]);
  expect(() => built("core/emit/text.js").applyToText(compiler.syntax, file, broken)).toThrow(
    /TS77029.*main\.ts/,
  );
});

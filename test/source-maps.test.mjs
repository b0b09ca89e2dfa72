// Maps are read by Node's own consumer, which shares nothing with the libraries that write them.
import { SourceMap } from "node:module";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compile, projectOf } from "./support/compile.mjs";
import { built } from "./support/scratch.mjs";

const SOURCE = `const at = (n: number): number => n;
const o = { skip(/** @byName */ a: number, /** @lazy */ b = at(1)) { return at(2) + a; } };
console.log(moved, at(3));
/** @lazy */ const moved = at(4) + o.skip(at(5),
\t\tat(6)) + at(7);
class Ü { /** @lazy */ größe = "😀" + at(8); /** @lazy */ #p = at(9); after() { return at(10); } }
const literal = { /** @lazy */ x: at(11), /** @lazy */ get y() { return at(12); } };
export const last = at(13);
`;

function positionOf(text, needle) {
  const lines = text.slice(0, text.indexOf(needle)).split("\n");
  return [lines.length - 1, lines.at(-1).length];
}

function expectMapped(code, payload, source) {
  const map = new SourceMap(payload);
  for (let n = 1; n <= 13; n++) {
    const { originalLine, originalColumn } = map.findEntry(...positionOf(code, `at(${n})`));
    expect([n, originalLine, originalColumn]).toEqual([n, ...positionOf(source, `at(${n})`)]);
  }
}

const SOURCES = [SOURCE, SOURCE.replaceAll("\n", "\r\n")];

test.each(
  [5.5, 6, 7].flatMap((version) => ["es2015", "esnext"].map((target) => [version, target])),
)("emitted code maps to its own line and column on TypeScript %s, for %s", (version, target) => {
  for (const source of SOURCES) {
    const { outputs } = compile(
      projectOf({ "main.ts": source }, { sourceMap: true, inlineSources: true, target }),
      { version },
    );
    const payload = JSON.parse(outputs["main.js.map"]);
    expect(payload).toMatchObject({ sources: ["../src/main.ts"], sourcesContent: [source] });
    expectMapped(outputs["main.js"], payload, source);
  }
});

test.each(SOURCES)("lowered text does too (%#)", (source) => {
  const fileName = join(projectOf({ "main.ts": source }), "src/main.ts");
  const { code, map } = new (built("project/sessions/workspace.js").Workspace)({})
    .sessionFor(fileName)
    .lower(fileName);
  expectMapped(code, map(), source);
});

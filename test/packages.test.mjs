// A bundler's program is made from outlines of the files. It must see in packages what tsc's own program does.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { COMPILERS, lowerAll, programOf, projectOf } from "./support/compile.mjs";
import { openProject } from "./support/oracle.mjs";
import { built, load, writeFiles } from "./support/scratch.mjs";

const LOG = "export interface Log { debug(/** @byName */ message: unknown): void }\n";
const CALL = "\nlog.debug(String(1));\nexport {};";

/** Each call's file as it is lowered by a bundler, and by tsc. */
function lowerBothWays(version, sources, packages) {
  const directory = projectOf(sources, { module: "commonjs" });
  writeFiles(join(directory, "node_modules"), packages);
  const names = Object.keys(sources).map((name) => join(directory, "src", name));
  const ts = load(COMPILERS[version]);
  const compiler = openProject(directory, version).compile([]);
  const whole = built("core/typescript/ts5/compiler.js").ts5Compiler(
    ts,
    programOf(ts, directory).program,
  );
  const expected = lowerAll(whole, names, {});
  expect(Object.keys(expected)).toEqual(names);
  expect(lowerAll(compiler, names, {})).toEqual(expected);
}

describe.each([5.5, 5.9, 6])("TypeScript %s", (version) => {
  const ATTRIBUTE = '{\n  // Why.\n  "resolution-mode": "import",\n}';
  test.each([
    ["a.cts", 'declare const log: import("dual").Log;'],
    ["a.cjs", '/** @type {import("dual").Log} */ const log = Object();'],
    ["a.cts", 'import type { Log } from "through"; declare const log: Log;'],
    ["a.cts", `import type { Log } from "dual" with ${ATTRIBUTE}; declare const log: Log;`],
    ["a.cts", `declare const log: import("dual", { with: ${ATTRIBUTE} }).Log;`],
    ["a.mts", `declare const log: import("dual",{with:{'resolution-mode':'require'}}).Log;`],
  ])("takes the right side of a package's exports in %s: %s", (name, source) => {
    lowerBothWays(
      version,
      { [name]: source + CALL },
      {
        "dual/package.json": { exports: { import: "./a.mjs", require: "./a.cjs" } },
        "dual/a.d.mts": LOG,
        "dual/a.d.cts": LOG,
        "through/index.d.ts": 'export type Log = import("dual").Log;',
      },
    );
  });
});

// A bundler's program is made from outlines of the files. It must see in packages what tsc's own program does.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { COMPILERS, lowerAll, programOf, projectOf } from "./support/compile.mjs";
import { openProject } from "./support/oracle.mjs";
import { built, load, writeFiles } from "./support/scratch.mjs";

const LOG = "export interface Log { debug(/** @byName */ message: unknown): void }\n";
const CALL = "\nlog.debug(String(1));\nexport {};";

/** Checks that a bundler lowers each source as tsc does. Gives the files of packages that it has parsed. */
function lowerBothWays(version, sources, packages) {
  const directory = projectOf(sources, { module: "commonjs" });
  writeFiles(join(directory, "node_modules"), packages);
  const names = Object.keys(sources).map((name) => join(directory, "src", name));
  const ts = load(COMPILERS[version]);
  const parsed = [];
  const createSourceFile = (name, text, ...rest) => {
    const path = name.slice(directory.length + "/node_modules/".length);
    if (packages[path] === text) parsed.push(path);
    return ts.createSourceFile(name, text, ...rest);
  };
  const project = new (built("project/compilers/ts5-project.js").Ts5Project)(
    Object.create(ts, { createSourceFile: { value: createSourceFile } }),
    join(directory, "tsconfig.json"),
  );
  const whole = built("core/typescript/ts5/compiler.js").ts5Compiler(
    ts,
    programOf(ts, directory).program,
  );
  const expected = lowerAll(whole, names, {});
  expect(Object.keys(expected)).toEqual(names);
  // The second program is made from the first, as in a watcher.
  for (const edited of [[], names]) {
    project.invalidate(edited, false);
    expect(lowerAll(project.compile([]), names, {})).toEqual(expected);
  }
  return parsed.sort();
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

  test("parses only the declarations that the checker comes to", () => {
    const source = `import { log } from "wrapper";
import type { Large } from "large";
export declare const large: Large;`;
    const parsed = lowerBothWays(
      version,
      { "a.ts": source + CALL },
      {
        "log/index.d.ts": LOG,
        "wrapper/index.d.ts":
          '// Licence.\nexport { log } from "./made.js";\nexport * as rest from "./rest.js";',
        "wrapper/made.d.ts": 'declare const log: import("log").Log;\nexport { log };\n',
        "wrapper/rest.d.ts": "export interface Rest {}",
        "large/index.d.ts": 'import "./part.js";\nexport interface Large {}',
        "large/part.d.ts": "interface Part {}\nexport {};\n//# sourceMappingURL=part.d.ts.map",
      },
    );
    expect(parsed).toEqual(["log/index.d.ts", "wrapper/index.d.ts", "wrapper/made.d.ts"]);
  });

  test.each([
    ["a script", 'declare const log: import("log").Log;'],
    [
      "a script that looks like a module",
      'import L = N.L;\ndeclare namespace N {\nexport type L = import("log").Log;\n}\ndeclare const log: L;',
    ],
    ["a global block", 'import { Log } from "log";\ndeclare global { const log: Log }'],
    [
      "a UMD global",
      'export declare const debug: import("log").Log["debug"];\nexport as namespace log;',
    ],
  ])("sees %s behind a module that it does not parse", (_, text) => {
    const parsed = lowerBothWays(
      version,
      { "a.ts": `import "outer";${CALL}` },
      {
        "log/index.d.ts": LOG,
        "outer/index.d.ts": 'import "./inner.js";\nexport interface Outer {}',
        "outer/inner.d.ts": text,
      },
    );
    expect(parsed).not.toContain("outer/index.d.ts");
  });

  test("takes no globals from a package that only a comment imports", () => {
    lowerBothWays(
      version,
      { "a.ts": `import "documented";\nimport "tagged";${CALL}` },
      {
        "log/index.d.ts": LOG,
        "documented/index.d.ts": '/** Use: require("plain") */\nexport interface Any {}',
        "plain/index.d.ts": "declare var log: { debug(message: unknown): void };",
        "tagged/index.d.ts": 'declare var log: import("log").Log;',
      },
    );
  });

  test("can be asked about a file that the checker has not come to", () => {
    const directory = projectOf({ "a.ts": 'import "plain";' });
    writeFiles(directory, { "node_modules/plain/index.d.ts": "export declare const one: 1;" });
    const compiler = openProject(directory, version).compile([]);
    const { checker } = compiler;
    const file = compiler.sourceFile(join(directory, "node_modules/plain/index.d.ts"));
    const [declaration] = file.statements[0].declarationList.declarations;
    const [symbol] = checker.symbolsAt([declaration.name]);
    expect(checker.declarationsOf(symbol)[0]).toBe(declaration);
  });

  test("follows a second copy of a package to the first", () => {
    const copy = (folder) => ({
      [`${folder}/package.json`]: { name: "twice", version: "1.0.0" },
      [`${folder}/index.d.ts`]: 'export declare const log: import("log").Log;',
    });
    lowerBothWays(
      version,
      { "a.ts": `import "twice";\nimport { log } from "nested";${CALL}` },
      {
        "log/index.d.ts": LOG,
        "nested/index.d.ts": 'export * from "twice";',
        ...copy("twice"),
        ...copy("nested/node_modules/twice"),
      },
    );
  });
});

import { SourceMap } from "node:module";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { compile, projectOf, run } from "./support/compile.mjs";
import { load, readFiles, ROOT, writeFiles } from "./support/scratch.mjs";

const ts = load("typescript");
const sources = readFiles(join(ROOT, "fixtures/declarations"));
const TAGGED_NAME = /\b(?:lazy|byName)[A-Z]\w*/g;

/** Each declared name with its tags, as TypeScript's own JSDoc parser reads them. */
function tagsIn(text) {
  const found = [];
  const visit = (node) => {
    if (
      ts.isVariableDeclaration(node) ||
      ts.isParameter(node) ||
      ts.isTypeElement(node) ||
      ts.isClassElement(node)
    ) {
      const holder = ts.isVariableDeclaration(node) ? node.parent.parent : node;
      const comments = text.slice(holder.pos, holder.getStart());
      const tags = comments.match(/@(?:lazy|byName)\b/g)?.join() ?? "";
      if (node.name && ts.isObjectBindingPattern(node.name)) {
        return void found.push(
          ...node.name
            .getText()
            .match(TAGGED_NAME)
            .map((name) => [name, tags]),
        );
      }
      if (node.name) found.push([node.name.getText(), tags]);
    }
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile("a.d.ts", text, ts.ScriptTarget.Latest, true));
  return found;
}

/** A library, and a program in which only the argument "plain" may run. */
const REDUCED = {
  functions: [
    `const yes = Date.now() > 0;
    function quiet(message: string) {}
    function real(/** @byName */ message: string) {}
    class Quiet { constructor(message: string) {} }
    class Real { constructor(/** @byName */ message: string) {} }
    const options: { debug?: typeof real } = { debug: real };
    export const debug = options.debug ?? console.log, Chosen = yes ? Real : Quiet;
    export const table = { "*/": { debug: !yes ? quiet : real } }, both = [quiet, real];
    export function select() { if (!yes) return quiet; return real; }
    export class Service { log = yes ? real : quiet; get current() { return yes ? real : quiet; } }
    export default yes ? real : quiet;
    export const declared: typeof quiet = yes ? real : quiet;`,
    `const no = () => trace("unused", "");
    const { debug, table } = lib;
    debug(no()); table["*/"].debug(no()); lib.both[1](no()); lib.select()(no()); new lib.Chosen(no());
    new lib.Service().log(no()); new lib.Service().current(no());
    lib.default(no());
    lib.declared(trace("plain", ""));`,
  ],
  "objects with methods": [
    `interface Plain { debug(message: string): void; info(message: string): void }
    interface Log { debug(/** @byName */ message: string): void; info(message: string): void }
    const plain: Plain = { debug() {}, info() {} };
    const real: Log = { debug(/** @byName */ message) {}, info() {} };
    export const log = Date.now() < 0 ? plain : real;
    export const make = (given?: Plain) => ({ log: given ?? real });
    export default log;`,
    `lib.log.debug(trace("unused", "")); lib.make().log.debug(trace("unused", ""));
    lib.default.debug(trace("unused", ""));
    lib.log.info(trace("plain", ""));`,
  ],
};

describe.each([5.5, 6, 7])("TypeScript %s", (version) => {
  test.each([false, true])(
    "declarations carry every tag, on the right target (removeComments: %s)",
    (removeComments) => {
      const { errors, outputs } = compile(
        projectOf(sources, { declaration: true, declarationMap: true, removeComments }),
        { version },
      );
      expect(errors).toEqual([]);
      for (const [name, source] of Object.entries(sources)) {
        const declarations = outputs[name.replace(/\.[jt]s$/, ".d.ts")];
        const found = tagsIn(declarations);
        const wanted = found.map(([declared]) => [
          declared,
          /^(lazy|byName)[A-Z]/.exec(declared)?.[1].replace(/^/, "@") ?? "",
        ]);
        expect(found, declarations).toEqual(wanted);
        const hidden = ["lazyAny", ...(name === "main.ts" ? [] : ["byNameImported"])];
        expect(found.map(([declared]) => declared)).toEqual(
          expect.arrayContaining(
            (source.match(TAGGED_NAME) ?? []).filter((one) => !hidden.includes(one)),
          ),
        );
      }
      expect(outputs["main.d.ts"]).toContain("@lazy(retry)");
      expect(outputs["untagged.d.ts"]).toContain("/** @byName */ byNameImported");

      const map = new SourceMap(JSON.parse(outputs["main.d.ts.map"]));
      const [generated, original] = [outputs["main.d.ts"], sources["main.ts"]].map((text) =>
        text.split("\n"),
      );
      for (const name of [
        "lazyB",
        "byNameX",
        "lazyY",
        "lazyRest",
        "lazyField",
        "lazyGetter",
        "byNameCall",
        "lazyG:",
      ]) {
        const line = generated.findIndex((text) => text.includes(name));
        const { originalLine, originalColumn, generatedColumn } = map.findEntry(
          line,
          generated[line].indexOf(name),
        );
        expect([
          generatedColumn,
          original[originalLine].slice(originalColumn, originalColumn + name.length),
        ]).toEqual([generated[line].indexOf(name), name]);
      }
    },
  );

  test("so they do under isolatedDeclarations", () => {
    const source =
      "/** @lazy */ export const lazyA: number = 1;\nexport const f = (/** @byName */ byNameB: number): void => {};\nexport const o = { /** @lazy */ lazyC: 1 };";
    const directory = projectOf(
      { "main.ts": source },
      { declaration: true, isolatedDeclarations: true, allowJs: false, removeComments: true },
    );
    const { errors, outputs } = compile(directory, { version });
    expect(errors).toEqual([]);
    expect(tagsIn(outputs["main.d.ts"]).filter(([, tag]) => tag)).toEqual([
      ["lazyA", "@lazy"],
      ["byNameB", "@byName"],
      ["lazyC", "@lazy"],
    ]);
  });

  test.each(Object.keys(REDUCED))(
    "a reduced union of %s keeps its tags in declarations",
    (kind) => {
      const [library, main] = REDUCED[kind];
      const published = projectOf(
        {
          "index.ts": library,
          "again.ts": 'export * from "./index.js";\nexport { default } from "./index.js";',
        },
        { declaration: true, removeComments: true },
      );
      const { errors, outputs } = compile(published, { version });
      expect(errors).toEqual([]);
      const directory = projectOf({ "main.ts": `import * as lib from "lib";\n${main}` });
      writeFiles(join(directory, "node_modules/lib"), {
        ...outputs,
        "package.json": { name: "lib", type: "module", main: "again.js" },
      });
      expect(compile(directory, { version }).errors).toEqual([]);
      expect(run(directory)).toEqual(["eval plain\n"]);
    },
  );

  test("what assignments declare keeps its tags, and a copy has none", () => {
    const method = "(/** @byName */ message) {}";
    const arrow = "(/** @byName */ message) => {}";
    const published = projectOf(
      {
        "index.ts": `export const log = () => {};
log.debug = (/** @byName */ message: unknown) => {};
export function other() {}
other.delete = (/** @byName */ text: unknown) => {};
const source = { /** @lazy */ value: 1 };
export const { ...rest } = source;`,
        "object.cjs": `module.exports = { debug${method}, inner: { write: ${arrow} } };`,
        "callable.cjs": `module.exports = function ${method};\nmodule.exports.also = ${arrow};`,
        "named.cjs": `exports.first = exports.second = ${arrow};
exports.Log = class { debug${method} };
Object.defineProperty(exports, "defined", { value: ${arrow} });`,
        "fields.js": `export class Log { constructor() { this.debug = ${arrow}; } }`,
      },
      { declaration: true, removeComments: true, module: "nodenext", moduleResolution: "nodenext" },
    );
    const { errors, outputs } = compile(published, { version });
    expect(errors).toEqual([]);
    const consumer = (main) => {
      const directory = projectOf({ "main.ts": main });
      writeFiles(join(directory, "node_modules/lib"), {
        ...outputs,
        "package.json": { name: "lib", type: "module", main: "index.js" },
      });
      return [compile(directory, { version }).errors.map(({ code }) => code), directory];
    };
    const [none, directory] = consumer(`import { log, other } from "lib";
import object from "lib/object.cjs";
import callable from "lib/callable.cjs";
import named from "lib/named.cjs";
import { Log } from "lib/fields.js";
const no = () => trace("unused", "");
log.debug(no()); other.delete(no()); object.debug(no()); object.inner.write(no());
callable(no()); callable.also(no()); new Log().debug(no());
named.first(no()); named.second(no()); new named.Log().debug(no()); named.defined(no());
console.log("end");`);
    expect([none, run(directory)]).toEqual([[], ["end\n"]]);
    const [codes] = consumer(
      'import { reset } from "lazyval/runtime";\nimport { rest } from "lib";\nreset(rest.value);',
    );
    expect(codes).toEqual([77020]);
  });

  test("a dependency's @lazy is ignored where it has no meaning for us", () => {
    const directory = projectOf({
      "main.ts":
        'import { map, limit } from "other";\nconsole.log(map(trace("items", [1])), limit);',
    });
    writeFiles(join(directory, "node_modules/other"), {
      "package.json": { name: "other", type: "module", main: "index.js" },
      "index.js": "export const map = (items) => items.length, limit = 3;",
      "index.d.ts":
        "/** @lazy */ export declare function map(items: number[]): number;\n/** @lazy */ export declare const limit: number;",
    });
    expect(compile(directory, { version }).errors).toEqual([]);
    expect(run(directory)).toEqual(["eval items\n1 3\n"]);
  });
});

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

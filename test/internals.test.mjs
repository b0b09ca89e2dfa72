// What we rely on in each compiler and it does not promise. It is all in transformer/core/typescript/ts5/internals.ts.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { COMPILERS, programOf, projectOf } from "./support/compile.mjs";
import { built, load } from "./support/scratch.mjs";

const internals = built("core/typescript/ts5/internals.js");

describe.each([5.5, 5.9, 6])("TypeScript %s", (version) => {
  const ts = load(COMPILERS[version]);
  const open = (sources, options) => {
    const directory = projectOf(sources, options);
    const { program } = programOf(ts, directory);
    program.getTypeChecker();
    return {
      directory,
      program,
      file: (name) => program.getSourceFile(join(directory, "src", name)),
    };
  };

  test("a program tells what imports resolve to, and where its paths start", () => {
    const { directory, program, file } = open(
      { "a.ts": 'import type {} from "@/b";', "b.ts": "export {};" },
      { paths: { "@/*": ["./src/*"] } },
    );
    const found = [];
    internals.forEachImport(program, file("a.ts"), ({ resolvedModule }, specifier) =>
      found.push([specifier, resolvedModule.resolvedFileName]),
    );
    expect(found).toEqual([["@/b", file("b.ts").fileName]]);
    expect(internals.pathsFolder(program.getCompilerOptions())).toBe(directory);
  });

  test("an error can be added to those that have a fix", () => {
    internals.declareFixable(ts, [77999]);
    expect(ts.getSupportedCodeFixes()).toContain("77999");
  });

  test("a file outside any program has its syntax errors", () => {
    const { parseDiagnostics } = internals.unattached(
      ts.createSourceFile("a.ts", "const a = ;", 99),
    );
    expect(parseDiagnostics.map(({ code }) => code)).toEqual([1109]);
  });

  test("a file tells its path, its imports, and whether it is CommonJS", () => {
    const { program, file } = open({
      "a.ts": 'import type {} from "./b.js";\nimport("./c.js");',
      "b.js": "module.exports = 1;",
    });
    expect(program.getSourceFileByPath(internals.pathOf(file("a.ts")))).toBe(file("a.ts"));
    expect(internals.importSpecifiersOf(file("a.ts")).map(({ text }) => text)).toEqual([
      "./b.js",
      "./c.js",
    ]);
    expect([file("a.ts"), file("b.js")].map(internals.isCommonJsFile)).toEqual([false, true]);
  });

  test("only a builder's files are versioned, and it asks for bind-and-check errors", () => {
    const { program, file } = open({ "a.ts": "export {};" });
    const builder = ts.createIncrementalProgram({
      rootNames: program.getRootFileNames(),
      options: program.getCompilerOptions(),
    });
    const ofService = ts.createLanguageServiceSourceFile(
      "a.ts",
      ts.ScriptSnapshot.fromString(""),
      99,
      "1",
      true,
    );
    const ofBuilder = builder.getSourceFile(file("a.ts").fileName);
    expect(
      [file("a.ts"), ofService, ofBuilder].map((one) => internals.versioned(one) !== undefined),
    ).toEqual([false, false, true]);
    internals.builderView(builder.getProgram()).getBindAndCheckDiagnostics = () => [{ code: 1 }];
    expect(builder.getSemanticDiagnostics(ofBuilder)).toEqual([{ code: 1 }]);
  });

  test("a declaration file is written with the offset of its map's URL", () => {
    const { program } = open({ "a.ts": "export {};" }, { declaration: true, declarationMap: true });
    const written = {};
    program.emit(
      undefined,
      (name, text, _, __, ___, data) =>
        (written[name.split("/").at(-1)] = text.slice(internals.writeData(data).sourceMapUrlPos)),
    );
    expect(written["a.d.ts"]).toMatch(/^\/\/# sourceMappingURL/);
  });

  test("declarations can be had from a program that emits none", () => {
    const { program, file } = open({ "a.ts": "export const a = 1;" }, { noEmit: true });
    const written = [];
    internals.emitDeclarations(program, file("a.ts"), (_, text) => written.push(text));
    expect(written).toEqual(["export declare const a = 1;\n"]);
  });

  test("a synthesized node is not taken for a parsed one, and can be given a parent", () => {
    const [statement] = ts.createSourceFile("a.ts", "a;", 99).statements;
    internals.synthesize(ts, statement);
    internals.setParent(statement.expression, statement);
    expect([ts.isParseTreeNode(statement), statement.pos, statement.expression.parent]).toEqual([
      false,
      -1,
      statement,
    ]);
  });

  test("an argument can be started on a new line", () => {
    const { factory } = ts;
    const [f, a, b] = ["f", "a", "b"].map((name) => factory.createIdentifier(name));
    internals.startOnNewLine(ts, b);
    const call = factory.createCallExpression(f, undefined, [a, b]);
    expect(ts.createPrinter().printNode(ts.EmitHint.Expression, call)).toMatch(/^f\(a, ?\n +b\)$/);
  });

  test("a referenced project that was never built resolves to its source", () => {
    const library = projectOf({ "index.ts": "export const a = 1;" }, { composite: true });
    const { program } = open({ "a.ts": `export * from "${library}/src/index.js";` });
    const options = program.getCompilerOptions();
    const host = internals.preferReferencedSources(ts.createCompilerHost(options));
    const names = ts
      .createProgram({
        rootNames: program.getRootFileNames(),
        options,
        host,
        projectReferences: [{ path: library }],
      })
      .getSourceFiles();
    expect(names.map(({ fileName }) => fileName)).toContain(`${library}/src/index.ts`);
  });

  test("a hooked copy shows us the programs of its command line", () => {
    const seen = [];
    const copy = internals.loadWithHook(
      load.resolve(COMPILERS[version]),
      () => (program, host) =>
        seen.push([program.getRootFileNames().length, typeof host.writeFile]),
    );
    copy.executeCommandLine({ ...copy.sys, exit: (status) => seen.push(status) }, () => {}, [
      "-p",
      projectOf({ "a.ts": "" }),
    ]);
    expect(seen).toEqual([[2, "function"], 0]);
  });
});

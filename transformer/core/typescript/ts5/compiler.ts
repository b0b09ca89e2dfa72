/** TypeScript 5.5 to 6, in this process. */
import type ts from "typescript";
import { cached } from "../../collections.js";
import { isDeclarationName } from "../../files.js";
import { emittedModuleKind, moduleFormatOf, settingsOf } from "../settings.js";
import type { SpecifierCache } from "../specifiers.js";
import { createSyntax } from "../syntax.js";
import type { Checker, Compiler, FileText, Import, TypeProblem } from "../types.js";
import { createChecker } from "./checker.js";
import {
  emitDeclarations,
  forEachImport,
  isCommonJsFile,
  pathOf,
  type TypeScript,
  unattached,
} from "./internals.js";

/** Where a compiler gets its files. The full program is made only when a question needs it. */
export interface Sources {
  /** A program that has every file, and knows what each imports. Its trees may be empty. */
  readonly outline: ts.Program;
  readonly specifiers?: SpecifierCache;
  textOf(outlined: ts.SourceFile): string;
  parse(outlined: ts.SourceFile): ts.SourceFile;
  program(): ts.Program;
  check(file: ts.SourceFile): readonly ts.Diagnostic[];
}

/** `check` is for a host that has replaced the program's own method. */
export function ts5Compiler(
  ts: TypeScript,
  program: ts.Program,
  check = program.getSemanticDiagnostics,
): Compiler {
  return compilerOver(ts, program.getCompilerOptions(), {
    outline: program,
    textOf: ({ text }) => text,
    // Making the checker binds the files, which is what gives nodes their parents.
    parse: (file) => (program.getTypeChecker(), file),
    program: () => program,
    check,
  });
}

export function compilerOver(
  ts: TypeScript,
  options: ts.CompilerOptions,
  sources: Sources,
): Compiler {
  const { outline } = sources;
  let checker: Checker | undefined;
  let files: FileText[] | undefined;
  let roots: Set<string | undefined> | undefined;
  const imports = new Map<string, Import[]>();
  const describe = (file: ts.SourceFile): FileText => ({
    key: pathOf(file),
    fileName: file.fileName,
    text: sources.textOf(file),
  });
  const toProblem = ({ code, start = 0, messageText }: ts.Diagnostic): TypeProblem => ({
    code,
    start,
    text: ts.flattenDiagnosticMessageText(messageText, " "),
  });
  const keyAt = (fileName: string): string | undefined => {
    const file = outline.getSourceFile(fileName);
    return file && pathOf(file);
  };

  return {
    syntax: createSyntax(ts.SyntaxKind, ts.NodeFlags),
    specifiers: sources.specifiers,
    settings: settingsOf(options, ts.version),
    get checker() {
      return (checker ??= createChecker(ts, sources.program().getTypeChecker()));
    },
    files: () =>
      (files ??= outline
        .getSourceFiles()
        .filter((file) => !outline.isSourceFileDefaultLibrary(file))
        .map(describe)),
    find(fileName) {
      const file = outline.getSourceFile(fileName);
      return file && describe(file);
    },
    sourceFile(fileName) {
      const file = outline.getSourceFile(fileName);
      return file && sources.parse(file);
    },
    keyOf: pathOf,
    isDependency(file) {
      const outlined = outline.getSourceFile(file.fileName);
      if (!outlined || outline.isSourceFileFromExternalLibrary(outlined)) return true;
      return (
        file.isDeclarationFile &&
        !(roots ??= new Set(outline.getRootFileNames().map(keyAt))).has(pathOf(file))
      );
    },
    isModule: (file) => ts.isExternalModule(file) || isCommonJsFile(file),
    moduleFormat: (file) =>
      moduleFormatOf({
        fileName: file.fileName,
        isModule: ts.isExternalModule(file),
        isCommonJs: isCommonJsFile(file),
        emitted: emittedModuleKind(options, ts.version, file.fileName, file.impliedNodeFormat),
      }),
    importsOf: (key) =>
      cached(imports, key, () => {
        const found: Import[] = [];
        forEachImport(outline, outline.getSourceFile(key)!, ({ resolvedModule }, specifier) => {
          const target = resolvedModule && keyAt(resolvedModule.resolvedFileName);
          if (target) found.push({ specifier, key: target });
        });
        return found;
      }),
    syntaxErrors: (file) => unattached(file).parseDiagnostics.map(toProblem),
    typeErrors: (file) => sources.check(file).map(toProblem),
    parse: (fileName, text) =>
      ts.createSourceFile(
        fileName,
        text,
        {
          languageVersion: ts.ScriptTarget.Latest,
          jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
        },
        true,
      ),
    declarationsOf(file) {
      let text: string | undefined;
      const { diagnostics } = emitDeclarations(sources.program(), file, (name, written) => {
        if (isDeclarationName(name)) text = written;
      });
      return diagnostics.length || options.stripInternal ? undefined : text;
    },
  };
}

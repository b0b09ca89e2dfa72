/** TypeScript 5.5 to 6, in this process. */
import type ts from "typescript";
import { UserError } from "../../errors.js";
import { emittedModuleKind, moduleFormatOf, settingsOf } from "../settings.js";
import { createSyntax } from "../syntax.js";
import { isDeclarationName } from "../text.js";
import type { Checker, Compiler, FileText } from "../types.js";
import { createChecker } from "./checker.js";
import {
  emitDeclarations,
  importSpecifiersOf,
  isCommonJsFile,
  pathOf,
  type TypeScript,
} from "./internals.js";

export function assertSupported(version: string): void {
  const [major = 0, minor = 0] = version.split(".").map(Number);
  if (major < 5 || (major === 5 && minor < 5)) {
    throw UserError.of("badCompiler", `TypeScript ${version} is too old`);
  }
}

/** `check` is for a host that has replaced the program's own method. */
export function classicCompiler(
  ts: TypeScript,
  program: ts.Program,
  check = program.getSemanticDiagnostics,
): Compiler {
  const options = program.getCompilerOptions();
  let checker: Checker | undefined;
  let files: FileText[] | undefined;
  let roots: Set<ts.SourceFile | undefined> | undefined;

  const compiler: Compiler = {
    syntax: createSyntax(ts.SyntaxKind, ts.NodeFlags),
    settings: settingsOf(options, ts.version),
    get checker() {
      return (checker ??= createChecker(ts, program.getTypeChecker()));
    },
    files: () =>
      (files ??= program
        .getSourceFiles()
        .filter((file) => !program.isSourceFileDefaultLibrary(file))
        .map((file) => ({ key: pathOf(file), fileName: file.fileName, text: file.text }))),
    sourceFile(fileName) {
      // Making the checker binds the files, which is what gives nodes their parents.
      program.getTypeChecker();
      return program.getSourceFile(fileName);
    },
    keyOf: pathOf,
    isDependency: (file) =>
      program.isSourceFileFromExternalLibrary(file) ||
      (file.isDeclarationFile &&
        !(roots ??= new Set(
          program.getRootFileNames().map((name) => program.getSourceFile(name)),
        )).has(file)),
    isModule: (file) => ts.isExternalModule(file) || isCommonJsFile(file),
    moduleFormat: (file) =>
      moduleFormatOf({
        fileName: file.fileName,
        isModule: ts.isExternalModule(file),
        isCommonJs: isCommonJsFile(file),
        emitted: emittedModuleKind(options, ts.version, file.fileName, file.impliedNodeFormat),
      }),
    importsOf: (key) =>
      importSpecifiersOf(compiler.sourceFile(key)!)
        .filter((specifier) => specifier.pos >= 0)
        .flatMap(
          (specifier) =>
            program.getTypeChecker().getSymbolAtLocation(specifier)?.declarations ?? [],
        )
        .map((declaration) => pathOf(declaration.getSourceFile())),
    typeErrors: (file) =>
      check(file).map(({ code, start = 0, messageText }) => ({
        code,
        start,
        text: ts.flattenDiagnosticMessageText(messageText, " "),
      })),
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
      const { diagnostics } = emitDeclarations(program, file, (name, written) => {
        if (isDeclarationName(name)) text = written;
      });
      return diagnostics.length || options.stripInternal ? undefined : text;
    },
  };
  return compiler;
}

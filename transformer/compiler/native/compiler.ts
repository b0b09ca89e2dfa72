/** TypeScript 7, in a process of its own, through `typescript/sync`. */
import { emittedModuleKind, moduleFormatOf, settingsOf } from "../settings.js";
import { createSyntax } from "../syntax.js";
import { isDeclarationName } from "../text.js";
import type { Compiler, FileText, SourceFile } from "../types.js";
import type { Native, Sync } from "./api.js";
import { createChecker } from "./checker.js";

type RemoteFile = NonNullable<ReturnType<Sync.Program["getSourceFile"]>>;

/** By name, because asking costs a round trip for each file. */
export const DEFAULT_LIBRARY = /\/typescript-[^/]+\/lib\/lib\.[^/]*d\.ts$/;

/** Texts come from `read`: they are only searched for tags, and the API would send whole trees. */
export function nativeCompiler(
  native: Native,
  api: Sync.API,
  program: Sync.Program,
  read: (fileName: string) => string | undefined,
): Compiler {
  const { version, ast } = native;
  const options = program.getCompilerOptions();
  const syntax = createSyntax(ast.SyntaxKind, ast.NodeFlags);
  const project = program.getProject();
  const remote = (file: SourceFile): RemoteFile => file as unknown as RemoteFile;
  let files: FileText[] | undefined;

  return {
    syntax,
    settings: settingsOf(options, version),
    checker: createChecker(native, api, project, syntax),
    files: () =>
      (files ??= program
        .getSourceFileNames()
        .filter((name) => !DEFAULT_LIBRARY.test(name))
        .map((name) => ({
          key: program.getCanonicalFileName(name),
          fileName: name,
          text: read(name) ?? "",
        }))),
    sourceFile: (fileName) => program.getSourceFile(fileName) as SourceFile | undefined,
    keyOf: (file) => remote(file).path,
    isDependency: (file) =>
      program.isSourceFileFromExternalLibrary(remote(file)) ||
      (file.isDeclarationFile && !program.getRootFileNames().includes(remote(file).fileName)),
    isModule: (file) =>
      !!(remote(file).externalModuleIndicator ?? remote(file).commonJsModuleIndicator),
    moduleFormat(file) {
      const implied = program.getSourceFileMetadata(file.fileName)?.impliedNodeFormat;
      return moduleFormatOf({
        fileName: file.fileName,
        isModule: remote(file).externalModuleIndicator !== undefined,
        isCommonJs: remote(file).commonJsModuleIndicator !== undefined,
        emitted: emittedModuleKind(options, version, file.fileName, implied),
      });
    },
    importsOf(key) {
      const specifiers = program
        .getSourceFile(key)!
        .imports.filter((specifier) => specifier.pos >= 0);
      const modules = specifiers.length ? project.checker.getSymbolAtLocation(specifiers) : [];
      return modules.flatMap((module) => module?.declarations.map((handle) => handle.path) ?? []);
    },
    declarationsOf(file) {
      const { diagnostics, outputFiles } = program.getDeclarationEmit([file.fileName]);
      const output = [...outputFiles].find(([name]) => isDeclarationName(name));
      return diagnostics.length || options.stripInternal ? undefined : output?.[1].text;
    },
    typeErrors: (file) =>
      program
        .getSemanticDiagnostics([file.fileName])
        .map(({ code, pos, text }) => ({ code, start: pos, text })),
    parse(fileName, text) {
      const lease = api.createSourceFile(fileName, text);
      // The tree is already on our side; only the other process's copy is let go.
      lease.dispose();
      return lease.sourceFile as unknown as SourceFile;
    },
  };
}

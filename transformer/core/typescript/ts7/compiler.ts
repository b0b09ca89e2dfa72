/** TypeScript 7, in a process of its own, through `typescript/sync`. */
import { append } from "../../collections.js";
import { isDeclarationName } from "../../files.js";
import { emittedModuleKind, moduleFormatOf, settingsOf } from "../settings.js";
import type { SpecifierCache } from "../specifiers.js";
import { createSyntax } from "../syntax.js";
import type { Checker, Compiler, FileText, Import, SourceFile, TypeProblem } from "../types.js";
import type { Native, Sync } from "./api.js";
import { batch } from "./batch.js";
import { createChecker } from "./checker.js";
import { referencedOutputs } from "./references.js";

type RemoteFile = NonNullable<ReturnType<Sync.Program["getSourceFile"]>>;

/** By name, because asking costs a round trip for each file. */
const DEFAULT_LIBRARY = /\/typescript-[^/]+\/lib\/lib\.[^/]*d\.ts$/;

export interface Sources {
  readonly program: Sync.Program;
  /** Texts are only searched for tags, and the API would send whole trees. */
  read(fileName: string): string | undefined;
  readonly specifiers: SpecifierCache;
  /** The imports that the last program resolved. This one adds its own. */
  readonly resolved: Map<string, Import[]>;
  readonly mappedExtensions?: Compiler["mappedExtensions"];
}

export function ts7Compiler(native: Native, api: Sync.API, sources: Sources): Compiler {
  const { program, read, specifiers, resolved } = sources;
  const { version, ast } = native;
  const options = program.getCompilerOptions();
  const syntax = createSyntax(ast.SyntaxKind, ast.NodeFlags);
  const remote = (file: SourceFile): RemoteFile => file as unknown as RemoteFile;
  let checker: Checker | undefined;
  let imports: Map<string, Import[]> | undefined;
  let byKey: Map<string, FileText> | undefined;
  let files: FileText[] | undefined;
  const toProblem = ({ code, pos, text }: Sync.Diagnostic): TypeProblem => ({
    code,
    start: pos,
    text,
  });

  /** A source of a referenced project may be in the program as its declaration file. */
  let outputs: Map<string, string> | undefined;
  function keyAt(fileName: string): string | undefined {
    const found = compiler.find(fileName);
    if (found) return found.key;
    outputs ??= referencedOutputs(api, program.getProjectReferences() ?? []);
    return compiler.find(outputs.get(fileName) ?? fileName)?.key;
  }

  /** For all files at once, which takes one round trip. */
  function resolveImports(): Map<string, Import[]> {
    const { CommonJS, ESNext } = native.sync.ModuleKind;
    const open = compiler.files().filter(({ fileName }) => !resolved.has(fileName));
    let asked = open.flatMap(({ key, fileName, text }) =>
      [...new Set(specifiers.of(key, text).map((one) => one.text))].map((specifier) => ({
        key,
        fileName,
        specifier,
      })),
    );
    const found = new Map<string, Import[]>();
    for (const mode of [ESNext, CommonJS]) {
      const modules = batch(api, asked, ({ fileName, specifier }) =>
        program.getResolvedModule.gen(fileName, specifier, mode),
      );
      modules.forEach((module, index) => {
        const key = module && keyAt(module.resolvedFileName);
        if (key) append(found, asked[index]!.key, { specifier: asked[index]!.specifier, key });
      });
      // Only a package or an alias can name one file for `import` and another for `require`.
      asked = asked.filter(({ specifier }, index) => !modules[index] || !specifier.startsWith("."));
    }
    for (const { key, fileName } of open) resolved.set(fileName, found.get(key) ?? []);
    return new Map(compiler.files().map(({ key, fileName }) => [key, resolved.get(fileName)!]));
  }

  const compiler: Compiler = {
    syntax,
    specifiers,
    mappedExtensions: sources.mappedExtensions,
    settings: settingsOf(options, version),
    get checker() {
      return (checker ??= createChecker(native, api, program.getProject(), syntax));
    },
    files: () =>
      (files ??= program
        .getSourceFileNames()
        .filter((name) => !DEFAULT_LIBRARY.test(name))
        .map((name) => ({
          key: program.getCanonicalFileName(name),
          fileName: name,
          text: read(name) ?? "",
        }))),
    find: (fileName) =>
      (byKey ??= new Map(compiler.files().map((file) => [file.key, file]))).get(
        program.getCanonicalFileName(fileName),
      ),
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
    importsOf: (key) => (imports ??= resolveImports()).get(key) ?? [],
    declarationsOf(file) {
      const { diagnostics, outputFiles } = program.getDeclarationEmit([file.fileName]);
      const output = [...outputFiles].find(([name]) => isDeclarationName(name));
      return diagnostics.length || options.stripInternal ? undefined : output?.[1].text;
    },
    syntaxErrors: (file) => program.getSyntacticDiagnostics([file.fileName]).map(toProblem),
    typeErrors: (file) => program.getSemanticDiagnostics([file.fileName]).map(toProblem),
    parse(fileName, text) {
      const lease = api.createSourceFile(fileName, text);
      // The tree is already on our side; only the other process's copy is let go.
      lease.dispose();
      return lease.sourceFile as unknown as SourceFile;
    },
  };
  return compiler;
}

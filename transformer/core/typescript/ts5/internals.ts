/**
 * Every use of TypeScript 5 and 6 that its declarations do not allow, each with its reason.
 * test/internals.test.mjs and test/packages.test.mjs check them against each supported version.
 */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { compileFunction } from "node:vm";
import type ts from "typescript";
import { badCompiler } from "../../diagnostics/problems.js";

export type TypeScript = typeof ts;

/** The canonical path, by which the program itself tells files apart. */
export function pathOf(file: ts.SourceFile): string {
  return (file as unknown as { path: string }).path;
}

/** The public API has no way to list a file's imports, dynamic and type-only ones included. */
export function importSpecifiersOf(file: ts.SourceFile): readonly ts.Node[] {
  return (file as unknown as { imports?: ts.Node[] }).imports ?? [];
}

/** Calls back for each import of a file that the program has resolved. The public API needs a checker for that. */
export function forEachImport(
  program: ts.Program,
  file: ts.SourceFile,
  visit: (resolution: ts.ResolvedModuleWithFailedLookupLocations, specifier: string) => void,
): void {
  (
    program as unknown as { forEachResolvedModule(visit: unknown, file: unknown): void }
  ).forEachResolvedModule(visit, file);
}

/** A file that is parsed before any program holds it needs its path, and its syntax errors asked, directly. */
export function unattached(file: ts.SourceFile): {
  path: string;
  parseDiagnostics: ts.Diagnostic[];
} {
  return file as unknown as { path: string; parseDiagnostics: ts.Diagnostic[] };
}

/**
 * Lets a program hold stand-ins for modules. The checker gets to a module only by asking the program for
 * its file, so `realOf` can parse it then. It gives undefined for a file that is no stand-in.
 */
export function replaceOnDemand(
  ts: TypeScript,
  program: ts.Program,
  realOf: (file: ts.SourceFile) => ts.SourceFile | undefined,
): void {
  const { getSourceFile } = program;
  program.getSourceFile = (fileName) => {
    const file = getSourceFile(fileName);
    // A second copy of a package points to the first.
    const { redirectInfo } = (file ?? {}) as { redirectInfo?: { redirectTarget: ts.SourceFile } };
    const standIn = redirectInfo?.redirectTarget ?? file;
    const real = standIn && realOf(standIn);
    if (!real) return file;
    // What a program sets on each of its files.
    for (const key of ["path", "resolvedPath", "originalFileName", "packageJsonScope"]) {
      Reflect.set(real, key, Reflect.get(standIn, key));
    }
    const binder = ts as unknown as { bindSourceFile(file: unknown, options: unknown): void };
    binder.bindSourceFile(real, program.getCompilerOptions());
    return real;
  };
}

/** Set by the binder on JavaScript that uses `require` or `module.exports`. */
export function isCommonJsFile(file: ts.SourceFile): boolean {
  return "commonJsModuleIndicator" in file && file.commonJsModuleIndicator !== undefined;
}

/**
 * Incremental builds compare `version` to decide whether a file must be emitted again. Undefined
 * outside one: a language service, whose files have a snapshot, uses it for something else.
 */
export function versioned(file: ts.SourceFile): { version: string } | undefined {
  const own = file as { version?: string; scriptSnapshot?: unknown };
  return own.version === undefined || own.scriptSnapshot ? undefined : (own as { version: string });
}

type GetDiagnostics = (file?: ts.SourceFile, ...rest: unknown[]) => readonly ts.Diagnostic[];

/** Incremental builds ask this in place of `getSemanticDiagnostics`. */
export function builderView(program: ts.Program): { getBindAndCheckDiagnostics: GetDiagnostics } {
  return program as unknown as { getBindAndCheckDiagnostics: GetDiagnostics };
}

/** Incremental builds hash a declaration file up to this offset, which our tags move. */
export function writeData(data: ts.WriteFileCallbackData | undefined): {
  sourceMapUrlPos?: number;
} {
  return (data ?? {}) as { sourceMapUrlPos?: number };
}

/** The sixth argument emits declarations whatever the options say, as incremental builds do. */
export function emitDeclarations(
  program: ts.Program,
  file: ts.SourceFile,
  write: ts.WriteFileCallback,
): ts.EmitResult {
  return (program.emit as (...args: unknown[]) => ts.EmitResult)(
    file,
    write,
    undefined,
    true,
    undefined,
    true,
  );
}

/** Makes a parsed node look factory-made, so that the emitter seeks no text or symbol for it. */
export function synthesize(ts: TypeScript, node: ts.Node): void {
  ts.setTextRange(node, { pos: -1, end: -1 });
  (node as { flags: ts.NodeFlags }).flags |= ts.NodeFlags.Synthesized;
}

/** The printer joins a call's arguments on one line, unless this says otherwise. */
export function startOnNewLine(ts: TypeScript, node: ts.Node): void {
  (ts as unknown as { startOnNewLine(node: ts.Node): void }).startOnNewLine(node);
}

/** Transformers that run after ours expect every node to have a parent. */
export function setParent(node: ts.Node, parent: ts.Node): void {
  (node as { parent: ts.Node }).parent = parent;
}

/** Resolves imports of referenced projects to their sources, as editors do, so they need no build. */
export function preferReferencedSources(host: ts.CompilerHost): ts.CompilerHost {
  return Object.assign(host, { useSourceOfProjectReferenceRedirect: () => true });
}

export type ProgramHook = (program: ts.Program, host: ts.CompilerHost | undefined) => void;

interface CommandLine {
  executeCommandLine(system: ts.System, done: () => void, args: readonly string[]): void;
}

/**
 * Loads a private copy of the compiler that shows each new program to `hook`, and that can run what
 * `tsc` runs: its arguments, messages and exit codes, in every mode. The public API offers neither.
 */
export function loadWithHook(
  fileName: string,
  hook: (ts: TypeScript) => ProgramHook,
): TypeScript & CommandLine {
  const source = readFileSync(fileName, "utf8");
  // The last match, because a copy that ts-patch has patched has an earlier one.
  const at = source.lastIndexOf("function createProgram(");
  if (at < 0) throw badCompiler(`${fileName} is not a compiler that we know`);
  const patched = `${source.slice(0, at)}createProgram = $wrap(createProgram); ${source.slice(at)}`;
  const module = { exports: {} as TypeScript & CommandLine };
  let show: ProgramHook | undefined;
  const wrap =
    (create: (...args: unknown[]) => ts.Program) =>
    (...args: unknown[]): ts.Program => {
      const program = create(...args);
      const host = Array.isArray(args[0]) ? args[2] : (args[0] as ts.CreateProgramOptions).host;
      (show ??= hook(module.exports))(program, host as ts.CompilerHost | undefined);
      return program;
    };
  const names = ["module", "exports", "require", "__filename", "__dirname", "$wrap"];
  compileFunction(patched, names, { filename: fileName })(
    module,
    module.exports,
    createRequire(fileName),
    fileName,
    dirname(fileName),
    wrap,
  );
  return module.exports;
}

/** The folder that `paths` is relative to, which may be that of a base tsconfig. */
export function pathsFolder(options: object): string | undefined {
  return (options as { pathsBasePath?: string }).pathsBasePath;
}

/**
 * VS Code asks once which errors have a fix, and names no file, so tsserver asks no plugin. It answers
 * from this table.
 */
export function declareFixable(typescript: TypeScript, errorCodes: readonly number[]): void {
  const { codefix } = typescript as unknown as { codefix: { registerCodeFix(fix: object): void } };
  codefix.registerCodeFix({ errorCodes, getCodeActions: () => [] });
}

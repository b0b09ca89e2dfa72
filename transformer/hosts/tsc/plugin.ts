/** The program transformer that ts-patch calls. */
import type ts from "typescript";
import { candidatePattern } from "../../analyze/tags/mentions.js";
import { assertSupported } from "../../compiler/settings.js";
import { importSpecifiersOf, type TypeScript } from "../../compiler/classic/internals.js";
import { UserError } from "../../errors.js";
import { type Entry, type Options, readOptions } from "../../options.js";
import { attach, type Memory } from "./attach.js";
import { toDiagnostic, warningPrinter } from "./diagnostics.js";

export function transformProgram(
  ts: TypeScript,
  program: ts.Program,
  host: ts.CompilerHost | undefined,
  entry: Entry | undefined,
  memory: Memory,
): void {
  assertSupported(ts.version);
  const alone = transpiledFile(program);
  if (!alone) {
    attach(ts, program, host, optionsFor(ts, program, entry), memory, warningPrinter(ts, program));
  }
  // Thrown, because a transpiler's caller may never look at errors, and would run whatever comes out.
  else if (importSpecifiersOf(alone).length || candidatePattern().test(alone.text)) {
    throw UserError.of("transpileOnly");
  }
}

/** The one file of a program that `transpileModule` made, which can see no other. */
function transpiledFile(program: ts.Program): ts.SourceFile | undefined {
  const { noResolve, noLib } = program.getCompilerOptions();
  const [name, other] = program.getRootFileNames();
  return noResolve && noLib && name && !other ? program.getSourceFile(name) : undefined;
}

/** A mistake is reported among the errors in the options, not thrown, so that a watcher outlives it. */
function optionsFor(ts: TypeScript, program: ts.Program, entry: Entry | undefined): Options {
  try {
    return readOptions(entry);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const { getOptionsDiagnostics } = program;
    program.getOptionsDiagnostics = (...args) => [
      toDiagnostic(ts, error.reason),
      ...getOptionsDiagnostics(...args),
    ];
    return readOptions(undefined);
  }
}

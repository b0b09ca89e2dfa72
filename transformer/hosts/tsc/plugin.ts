/** The program transformer that ts-patch calls. */
import type ts from "typescript";
import { candidatePattern } from "../../analyze/comments.js";
import { assertSupported } from "../../compiler/classic/compiler.js";
import { importSpecifiersOf, type TypeScript } from "../../compiler/classic/internals.js";
import { UserError } from "../../errors.js";
import { type Entry, readOptions } from "../../options.js";
import { attach, type Memory } from "./attach.js";
import { toDiagnostic } from "./diagnostics.js";

export function transformProgram(
  ts: TypeScript,
  program: ts.Program,
  host: ts.CompilerHost | undefined,
  entry: Entry | undefined,
  memory: Memory,
): void {
  try {
    assertSupported(ts.version);
    const options = readOptions(entry);
    const alone = transpiledFile(program);
    if (!alone) attach(ts, program, host, options, memory);
    else if (importSpecifiersOf(alone).length || candidatePattern().test(alone.text)) {
      throw UserError.of("transpileOnly");
    }
  } catch (error) {
    // A transpiler's caller may never look at errors, and would run whatever comes out.
    if (!(error instanceof UserError) || transpiledFile(program)) throw error;
    refuse(program, toDiagnostic(ts, error.reason));
  }
}

/** The one file of a program that `transpileModule` made, which can see no other. */
function transpiledFile(program: ts.Program): ts.SourceFile | undefined {
  const { noResolve, noLib } = program.getCompilerOptions();
  const [name, other] = program.getRootFileNames();
  return noResolve && noLib && name && !other ? program.getSourceFile(name) : undefined;
}

/** Reported as an error in the options, not thrown, so that a watcher outlives a typo. */
function refuse(program: ts.Program, diagnostic: ts.Diagnostic): void {
  const { getOptionsDiagnostics } = program;
  program.getOptionsDiagnostics = (...args) => [diagnostic, ...getOptionsDiagnostics(...args)];
  program.emit = () => ({ emitSkipped: true, diagnostics: [diagnostic] });
}

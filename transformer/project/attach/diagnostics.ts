/** Makes a TypeScript 5 or 6 program report our errors and warnings, and drop those that tags make false. */
import type ts from "typescript";
import type { Message, Problem } from "../../core/diagnostics/problems.js";
import type { Pipeline } from "../../core/pipeline.js";
import { builderView, type TypeScript } from "../../core/typescript/ts5/internals.js";

/** Takes the warnings of a build. Without one they are diagnostics, as an editor wants them. */
export type ShowWarnings = (warnings: readonly ts.Diagnostic[]) => void;

export function toDiagnostic(
  ts: TypeScript,
  { code, text, start, end, isWarning }: Message & Partial<Problem>,
  file?: ts.SourceFile,
): ts.Diagnostic {
  const length = start === undefined || end === undefined ? undefined : end - start;
  const category = ts.DiagnosticCategory[isWarning ? "Warning" : "Error"];
  return { category, code, messageText: text, file, start, length };
}

/** tsc fails on any diagnostic, whatever its category, so a build's warnings are printed beside them. */
export function warningPrinter(ts: TypeScript, program: ts.Program): ShowWarnings {
  return (warnings) => {
    const { NO_COLOR, FORCE_COLOR } = process.env;
    const isPretty =
      program.getCompilerOptions().pretty ?? (!NO_COLOR && (FORCE_COLOR || process.stdout.isTTY));
    const host = ts.createCompilerHost({});
    ts.sys.write(
      isPretty
        ? ts.formatDiagnosticsWithColorAndContext(warnings, host) + host.getNewLine()
        : ts.formatDiagnostics(warnings, host),
    );
  };
}

/** Returns the errors of a file that nobody has asked for yet, which emitting it must then report. */
export function wrapDiagnostics(
  ts: TypeScript,
  program: ts.Program,
  pipeline: () => Pipeline,
  show: ShowWarnings | undefined,
  note: (file: ts.SourceFile) => void,
): (file: ts.SourceFile) => ts.Diagnostic[] {
  const find = (file: ts.SourceFile, kind: "problems" | "warnings"): ts.Diagnostic[] => {
    const { compiler, analysis } = pipeline();
    if (!analysis.mayConcern(compiler.keyOf(file)) || compiler.isDependency(file)) return [];
    const own = compiler.sourceFile(file.fileName) ?? file;
    if (kind === "problems") note(own);
    const found = pipeline()[kind](own);
    return found.map((problem) => toDiagnostic(ts, problem, file));
  };
  const shown = new Set<ts.SourceFile>();
  const warn = (file: ts.SourceFile): ts.Diagnostic[] => {
    const warnings = shown.has(file) ? [] : find(file, "warnings");
    if (!show) return warnings;
    shown.add(file);
    if (warnings.length) show(warnings);
    return [];
  };
  const reported = new Set<ts.SourceFile>();
  const ours = (file: ts.SourceFile): ts.Diagnostic[] => {
    reported.add(file);
    return [...find(file, "problems"), ...warn(file)];
  };
  const isKept = ({ file, code, start }: ts.Diagnostic): boolean =>
    !file || start === undefined || !pipeline().analysis.drops(file, code, start);

  const view = builderView(program);
  const corrected =
    (original: typeof view.getBindAndCheckDiagnostics): typeof original =>
    (file, ...rest) => {
      const kept = original(file, ...rest).filter(isKept);
      return [...kept, ...(file ? [file] : program.getSourceFiles()).flatMap(ours)];
    };
  view.getBindAndCheckDiagnostics = corrected(view.getBindAndCheckDiagnostics);
  program.getSemanticDiagnostics = corrected(
    program.getSemanticDiagnostics as typeof view.getBindAndCheckDiagnostics,
  );

  // Under `noCheck`, an incremental build asks for no semantic errors at all.
  const { getGlobalDiagnostics } = program;
  if (program.getCompilerOptions().noCheck) {
    program.getGlobalDiagnostics = (...args) => [
      ...getGlobalDiagnostics(...args),
      ...program.getSourceFiles().flatMap(ours),
    ];
  }
  return (file) => (reported.has(file) ? [] : ours(file));
}

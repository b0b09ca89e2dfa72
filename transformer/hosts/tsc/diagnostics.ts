import type ts from "typescript";
import type { TypeScript } from "../../compiler/classic/internals.js";
import type { Message, Span } from "../../errors.js";

export function toDiagnostic(
  ts: TypeScript,
  { code, text, start, end }: Message & Partial<Span>,
  file?: ts.SourceFile,
): ts.Diagnostic {
  const length = start === undefined || end === undefined ? undefined : end - start;
  return { category: ts.DiagnosticCategory.Error, code, messageText: text, file, start, length };
}

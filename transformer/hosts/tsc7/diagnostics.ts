/** Our errors and warnings in the form of TypeScript 7's. */
import type { Message, Problem } from "../../core/diagnostics/problems.js";
import type { Native, Sync } from "../../core/typescript/ts7/api.js";
import type { SourceFile } from "../../core/typescript/types.js";

export function toDiagnostic(
  { sync }: Native,
  file: SourceFile,
  { start, end, code, text, isWarning }: Problem,
): Sync.Diagnostic {
  const [startPosition, endPosition] = [
    file.getLineAndCharacterOfPosition(start),
    file.getLineAndCharacterOfPosition(end),
  ];
  const starts = file.getLineStarts();
  const sourceLines = Array.from(
    { length: endPosition.line - startPosition.line + 1 },
    (_, index) => {
      const line = startPosition.line + index;
      return { line, text: file.text.slice(starts[line], starts[line + 1]) };
    },
  );
  const category = sync.DiagnosticCategory[isWarning ? "Warning" : "Error"];
  const fileName = file.fileName as Sync.RootedFilePath;
  return {
    fileName,
    pos: start,
    end,
    startPosition,
    endPosition,
    sourceLines,
    code,
    category,
    text,
  };
}

export function withoutPlace({ sync }: Native, { code, text }: Message): Sync.Diagnostic {
  return { pos: -1, end: -1, code, text, category: sync.DiagnosticCategory.Error };
}

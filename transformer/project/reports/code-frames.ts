import { relative } from "node:path";
import type { Problem } from "../../core/diagnostics/problems.js";
import type { SourceFile } from "../../core/typescript/types.js";
import { originOf } from "../sessions/virtual-files.js";

/** Each error or warning as tsc writes it, followed by a code frame. For a stand-in, `shown` is the text that it stands for. */
export function formatProblems(
  file: SourceFile,
  problems: readonly Problem[],
  shown = file.text,
): string {
  return problems
    .map(({ start, end, code, text, isWarning }) => {
      // Loaded late, since most builds have nothing to show.
      const { codeFrameColumns } =
        require("@babel/code-frame") as typeof import("@babel/code-frame");
      const { line, character } = file.getLineAndCharacterOfPosition(start);
      const length = file.text.slice(start, end).search(/[\r\n]|$/);
      const at = (column: number): { line: number; column: number } => ({ line: line + 1, column });
      const span = { start: at(character + 1), end: at(character + 1 + length) };
      const frame = codeFrameColumns(shown, span, { linesAbove: 0, linesBelow: 0 });
      const place = `${relative("", originOf(file.fileName))}(${line + 1},${character + 1})`;
      return `${place}: ${isWarning ? "warning" : "error"} TS${code}: ${text}\n\n${frame}\n`;
    })
    .join("\n");
}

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
  if (!problems.length) return "";
  const lines = shown.split(/\r\n|[\r\n\u2028\u2029]/);
  return problems
    .map(({ start, end, code, text, isWarning }) => {
      const { line, character } = file.getLineAndCharacterOfPosition(start);
      const source = lines[line]!.replace(/[^\S\t]/g, " ");
      const gutter = String(line + 1);
      const underline =
        source.slice(0, character).replace(/[^\t]/g, " ") +
        "~".repeat(Math.max(1, Math.min(end - start, source.length - character)));
      const place = `${relative("", originOf(file.fileName))}(${line + 1},${character + 1})`;
      return `${place}: ${isWarning ? "warning" : "error"} TS${code}: ${text}\n\n${gutter} | ${source}\n${" ".repeat(gutter.length)} | ${underline}\n`;
    })
    .join("\n");
}

/** `// lazyval-ignore`, with or without numbers, silences the warnings of one line. */
import type { Problem } from "../diagnostics/problems.js";
import type { WarningContext } from "../features/warning-context.js";
import { locateComments } from "../tags/placement.js";

const SILENCER = /^\/[/*]+[\s*]*lazyval-ignore(?![\w-])((?:[\s,]*(?:TS)?\d{5}\b)*)/;

export function withoutSuppressed<Warning extends Pick<Problem, "start" | "code">>(
  { syntax, file }: Pick<WarningContext, "syntax" | "file">,
  warnings: readonly Warning[],
): Warning[] {
  if (!warnings.length) return [];
  const { text } = file;
  const lineOf = (position: number): number => file.getLineAndCharacterOfPosition(position).line;
  const suppressions = locateComments(syntax, file, /lazyval-ignore/g).flatMap(
    ({ comment, next }) => {
      const match = SILENCER.exec(text.slice(comment.start, comment.end));
      if (!match) return [];
      const line = lineOf(comment.start);
      // JSX wraps a comment in braces.
      const followsCode = /[^\s{]/.test(text.slice(file.getLineStarts()[line], comment.start));
      // It also covers the line after a doc comment, since a tag's warning is placed in that comment.
      const below = next ? lineOf(syntax.spanOf(next).start) : lineOf(comment.end) + 1;
      const codes = match[1]!.match(/\d+/g)?.map(Number);
      return [{ first: line, last: followsCode ? line : below, codes }];
    },
  );
  return warnings.filter(({ start, code }) => {
    const line = lineOf(start);
    return !suppressions.some(
      ({ first, last, codes }) => first <= line && line <= last && (codes?.includes(code) ?? true),
    );
  });
}

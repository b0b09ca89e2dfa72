/** A change to one file that an editor can offer. */
import type { Span } from "../../diagnostics/problems.js";

export interface Edit extends Span {
  readonly text: string;
}

export interface Action {
  readonly title: string;
  readonly edits: readonly Edit[];
}

/** With its line, if nothing else is on that, and otherwise with the spaces after it. */
export function removal(text: string, { start, end }: Span): Edit {
  const before = /(?<=^|\n)[ \t]*$/.exec(text.slice(Math.max(0, start - 200), start))?.[0];
  const [after, lineEnd] = /^[ \t]*(\r?\n)?/.exec(text.slice(end))!;
  return before !== undefined && lineEnd
    ? { start: start - before.length, end: end + after.length, text: "" }
    : { start, end: end + after.length - (lineEnd?.length ?? 0), text: "" };
}

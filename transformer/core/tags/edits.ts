/** Changes to a file's text that take a tag out, or put it in its right place. */
import type { Span } from "../diagnostics/problems.js";
import type { Syntax } from "../typescript/syntax.js";
import type { SourceFile } from "../typescript/types.js";
import { locateMentions, type Placed } from "./placement.js";
import { specifierOf } from "./targets.js";

export interface Edit extends Span {
  readonly text: string;
}

export const LAZY = "/** @lazy */";

export function editText(text: string, edits: readonly Edit[]): string {
  const sorted = edits.toSorted((a, b) => a.start - b.start);
  const parts = sorted.map(
    (edit, at) => text.slice(sorted[at - 1]?.end ?? 0, edit.start) + edit.text,
  );
  return parts.join("") + text.slice(sorted.at(-1)?.end ?? 0);
}

/** With its line, if nothing else is on that, and otherwise with the spaces after it. */
export function removal(text: string, { start, end }: Span): Edit {
  const before = /(?<=^|[\r\n])[ \t]*$/.exec(text.slice(Math.max(0, start - 200), start))?.[0];
  const [after, lineEnd] = /^[ \t]*(\r\n?|\n)?/.exec(text.slice(end))!;
  return before !== undefined && lineEnd
    ? { start: start - before.length, end: end + after.length, text: "" }
    : { start, end: end + after.length - (lineEnd?.length ?? 0), text: "" };
}

/** The comment goes too, unless it says something else. */
export function tagRemoval(text: string, { mention, comment }: Placed): Edit {
  const rest = text.slice(comment.start, mention.start) + text.slice(mention.end, comment.end);
  return /^[\s/*]*$/.test(rest)
    ? removal(text, comment)
    : { start: mention.start, end: mention.end, text: "" };
}

/** For each import that has `@lazy` ahead of it, the edits that put it before the specifier. */
export function movesToSpecifiers(syntax: Syntax, file: SourceFile): Edit[][] {
  const all = locateMentions(syntax, file).filter(
    ({ mention }) => mention.kind === "lazy" && !mention.nearMiss && !mention.options,
  );
  return [...new Set(all.map(({ next }) => next))].flatMap((statement) => {
    const specifier = statement && specifierOf(syntax, statement);
    // A word of a sentence is not ours to take out.
    const ahead = all.filter(({ next, mention }) => next === statement && !mention.inSentence);
    if (!specifier || !ahead.length) return [];
    const { start } = syntax.spanOf(specifier);
    const text = all.some(({ next }) => next === specifier) ? "" : `${LAZY} `;
    return [[...ahead.map((one) => tagRemoval(file.text, one)), { start, end: start, text }]];
  });
}

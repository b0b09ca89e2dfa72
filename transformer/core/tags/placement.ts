/**
 * Finds the mentions of tags in a file, and the node that each stands before.
 *
 * `tsc` parses no JSDoc in TypeScript files, so comments are read from the text. They are sought only
 * in the gaps between nodes, where no string, template or regular expression can pass for one.
 */
import type { Span } from "../diagnostics/problems.js";
import type { Syntax } from "../typescript/syntax.js";
import type { Node, SourceFile } from "../typescript/types.js";
import { candidatePattern, type Mention, mentionsIn } from "./mentions.js";

export interface Placed extends PlacedComment {
  readonly mention: Mention;
}

export interface PlacedComment {
  readonly comment: Span;
  /** The outermost node that starts right after the comment, with no blank line between. */
  readonly next: Node | undefined;
}

const LITERALS = [
  "StringLiteral",
  "NoSubstitutionTemplateLiteral",
  "TemplateHead",
  "TemplateMiddle",
  "TemplateTail",
  "RegularExpressionLiteral",
  "JsxText",
] as const;

export function locateMentions(syntax: Syntax, file: SourceFile): Placed[] {
  return locateComments(syntax, file, candidatePattern()).flatMap(({ comment, next }) =>
    mentionsIn(file.text.slice(comment.start, comment.end), comment.start).map((mention) => ({
      mention,
      comment,
      next,
    })),
  );
}

/** In source order, the comments that hold a match of `sought`, and their neighbours. */
export function locateComments(syntax: Syntax, file: SourceFile, sought: RegExp): PlacedComment[] {
  const { text } = file;
  const found: PlacedComment[] = [];
  const candidates = [...text.matchAll(sought)].map((match) => match.index);
  const pending = [{ node: file as Node, start: 0, positions: candidates }];

  for (let work = pending.pop(); work; work = pending.pop()) {
    const { node, positions } = work;
    if (syntax.is(node, ...LITERALS)) continue;
    let gapStart = work.start;
    let at = 0;
    const takeBefore = (limit: number): number[] => {
      const from = at;
      while (at < positions.length && positions[at]! < limit) at++;
      return positions.slice(from, at);
    };
    for (const child of syntax.childrenOf(node)) {
      if (at === positions.length) break;
      if (positions[at]! < child.end) {
        const { start } = syntax.spanOf(child);
        if (takeBefore(start).length) found.push(...scanGap(text, gapStart, start, child));
        const inside = takeBefore(child.end);
        if (inside.length) pending.push({ node: child, start, positions: inside });
      }
      gapStart = Math.max(gapStart, child.end);
    }
    if (at < positions.length) found.push(...scanGap(text, gapStart, node.end, undefined));
  }
  return found.sort((a, b) => a.comment.start - b.comment.start);
}

/** The comments in a stretch of text that holds no literal. */
export function commentsIn(text: string, start: number, end: number): Span[] {
  const comment = /^#!.*|\/\/.*|\/\*[^]*?(?:\*\/|$)/g;
  return [...text.slice(start, end).matchAll(comment)].map(({ 0: found, index }) => ({
    start: start + index,
    end: start + index + found.length,
  }));
}

function scanGap(
  text: string,
  start: number,
  end: number,
  child: Node | undefined,
): PlacedComment[] {
  const found: PlacedComment[] = [];
  let next = child;
  let following = end;
  for (const comment of commentsIn(text, start, end).reverse()) {
    const between = text.slice(comment.end, following);
    if (/\S/.test(between) || between.split(/\r\n|[\r\n]/).length > 2) next = undefined;
    following = comment.start;
    found.push({ comment, next });
  }
  return found;
}

/** Where inserted text goes among the user's comments and line breaks. */
import type ts from "typescript";
import { commentsIn } from "../tags/placement.js";
import type { Node } from "../typescript/types.js";
import type { Rewrites } from "./rewrites.js";

const HEADER =
  /^(?:#!|\/\/\/|\/\*!)|@(?:jsx|ts-nocheck|ts-check|vitest-environment|jest-environment|license|preserve|file)/;

/** Where the comments that belong to a statement or member begin, given where it starts itself. */
export function commentStart(text: string, node: Node, start: number): number {
  const comments = commentsIn(text, node.pos, start);
  const belongsAbove = comments.findLastIndex((comment, index) => {
    // A pragma may also follow a directive, such as "use client".
    if (!node.parent.parent && HEADER.test(text.slice(comment.start, comment.end))) return true;
    if (node.pos > 0) {
      return (
        !/[\r\n]/.test(text.slice(node.pos, comment.start)) &&
        /[\r\n]/.test(text.slice(comment.end, start))
      );
    }
    const gap = text.slice(comment.end, comments[index + 1]?.start ?? start);
    return /\n\s*\n/.test(gap);
  });
  return comments[belongsAbove + 1]?.start ?? start;
}

/** Whether a node that fills a hole has left the `=` or comma before it, and the comments that go with that. */
export function leavesComments(rewrites: Rewrites, node: Node, isListed: boolean): boolean {
  const standIn = rewrites.get(node)?.standIn;
  return isListed
    ? standIn?.length === 0
    : (node.parent as ts.VariableDeclaration).initializer === node && !standIn;
}

export interface Line {
  readonly indentation: string;
  /** Nothing but the indentation stands before the position. */
  readonly isAtStart: boolean;
}

export function lineAt(text: string, position: number): Line {
  const start = position ? text.lastIndexOf("\n", position - 1) + 1 : 0;
  let end = start;
  while (end < position && (text[end] === " " || text[end] === "\t")) end++;
  return { indentation: text.slice(start, end), isAtStart: end === position };
}

/** The end of the white space at a position. */
export function skipSpace(text: string, position: number): number {
  while (/\s/.test(text[position] ?? "")) position++;
  return position;
}

/** The length of the line that holds a position. */
export function widthAt(text: string, position: number): number {
  const end = text.indexOf("\n", position);
  return (end < 0 ? text.length : end) - text.lastIndexOf("\n", position - 1) - 1;
}

/**
 * Keeps generated code out of coverage figures. An ignore comment would also hide the user's code
 * inside a thunk. So the map sends the first token of each generated function, statement and branch
 * to a second source, which does not exist and which coverage tools therefore drop.
 */
import { encode, type SourceMapSegment } from "@jridgewell/sourcemap-codec";
import { append } from "../collections.js";
import type { Compiler, SourceFile } from "../typescript/types.js";
import { findGeneratedNodes } from "./generated-nodes.js";
import type { Output, Piece, SourceMap } from "./pieces.js";

const NOWHERE = "/node_modules/lazyval/generated";
const HIDDEN: SourceMapSegment = [0, 1, 0, 0];

export function forCoverage(
  compiler: Pick<Compiler, "syntax" | "parse">,
  source: SourceFile,
  { code, pieces }: Output,
): { code: string; map: SourceMap } {
  const { syntax } = compiler;
  const { origins, kinds } = traceCharacters(code.length, pieces);
  const { hidden, shared, covered } = findGeneratedNodes(
    syntax,
    compiler.parse(source.fileName, code),
    {
      isWritten: (offset) => kinds[offset] === WRITTEN,
      isAnchored: (offset) => kinds[offset] !== GENERATED,
    },
  );
  // `(0, …)` gives two nodes that start at one token a token each.
  const insertions = new Map<number, { text: string; isHidden: boolean }[]>();
  for (const [index, node] of [...covered, ...shared].entries()) {
    const { start, end } = syntax.spanOf(node);
    append(insertions, start, { text: "(0, ", isHidden: index < covered.length });
    // Parentheses that a later tool prints have no mapping, and take that of the token before them.
    append(insertions, start, {
      text: "0, ",
      isHidden: index >= covered.length || hidden.has(start),
    });
    append(insertions, end, { text: ")", isHidden: false });
  }

  let text = "";
  let lineStart = 0;
  const lines: SourceMapSegment[][] = [[]];
  const write = (token: string, offset: number, isHidden: boolean): void => {
    const { line, character } = source.getLineAndCharacterOfPosition(origins[offset]!);
    const segment: SourceMapSegment = isHidden ? [...HIDDEN] : [0, 0, line, character];
    segment[0] = text.length - lineStart;
    text += token;
    if (token !== "\n") lines.at(-1)!.push(segment);
    else lineStart = (lines.push([]), text.length);
  };
  for (const { 0: token, index } of code.matchAll(/[\w$]+|[^]/g)) {
    for (const added of insertions.get(index) ?? []) write(added.text, index, added.isHidden);
    write(token, index, hidden.has(index));
  }
  for (const added of insertions.get(code.length) ?? []) text += added.text;
  return {
    code: text,
    map: {
      version: 3,
      sources: [source.fileName, NOWHERE],
      sourcesContent: [source.text, ""],
      ignoreList: [1],
      names: [],
      mappings: encode(lines),
    },
  };
}

const [GENERATED, ANCHORED, WRITTEN] = [0, 1, 2];

/** For each character of the lowered text, who wrote it and the offset in the source that it stands for. */
function traceCharacters(
  length: number,
  pieces: readonly Piece[],
): { origins: Uint32Array; kinds: Uint8Array } {
  const [origins, kinds] = [new Uint32Array(length), new Uint8Array(length)];
  let offset = 0;
  let last = 0;
  for (const piece of pieces) {
    if ("text" in piece) {
      if (piece.at !== undefined) [last, kinds[offset]] = [piece.at, ANCHORED];
      origins.fill(last, offset, (offset += piece.text.length));
      continue;
    }
    for (let at = piece.start; at < piece.end; at++) {
      kinds[offset] = WRITTEN;
      origins[offset++] = last = at;
    }
  }
  return { origins, kinds };
}

/** Joins stretches of the original text and new text into code and a source map. */
import MagicString from "magic-string";
import type { Span } from "../diagnostics/problems.js";

/** New text maps to the original position `at`, if that is given and its own text is not kept. */
export type Piece = Span | { readonly text: string; readonly at?: number | undefined };

export interface SourceMap {
  version: 3;
  sources: string[];
  sourcesContent: string[];
  names: string[];
  mappings: string;
  ignoreList?: number[];
}

export interface Output {
  readonly code: string;
  /** What the code was joined from. Each stretch of the original text is in it just once. */
  readonly pieces: readonly Piece[];
  map(): SourceMap;
}

export function assemble(fileName: string, original: string, pieces: readonly Piece[]): Output {
  // Nothing can be moved to its own edge, so two spare characters give moves a place to go. One
  // before them takes the new text of a node that is missing from the end of an unfinished file.
  const result = new MagicString(`${original}   `);
  const kept = new Uint8Array(original.length + 3);
  // A stretch can appear only once in a MagicString; a repeat is new text.
  const once = pieces.map((piece) => {
    if ("text" in piece) return piece;
    if (kept[piece.start]) return { text: original.slice(piece.start, piece.end) };
    kept.fill(1, piece.start, piece.end);
    return piece;
  });

  const spans: Span[] = [];
  const trailing: string[] = [""];
  for (const piece of once) {
    if ("text" in piece && (piece.at === undefined || kept[piece.at])) {
      trailing[spans.length] += piece.text;
      continue;
    }
    if ("text" in piece) {
      kept[piece.at!] = 1;
      result.update(piece.at!, piece.at! + 1, piece.text);
    }
    spans.push("text" in piece ? { start: piece.at!, end: piece.at! + 1 } : piece);
    trailing.push("");
  }

  for (let start = kept.indexOf(0); start >= 0;) {
    const end = kept.indexOf(1, start);
    result.remove(start, end < 0 ? kept.length : end);
    start = end < 0 ? -1 : kept.indexOf(0, end);
  }
  const isInOrder = spans.every((span, index) => !index || spans[index - 1]!.end <= span.start);
  result.prepend(trailing[0]!);
  spans.forEach(({ start, end }, index) => {
    if (!isInOrder) result.move(start, end, original.length + 2);
    if (trailing[index + 1]) result.appendLeft(end, trailing[index + 1]!);
  });

  return {
    code: result.toString(),
    pieces: once,
    map: () => ({
      version: 3,
      sources: [fileName],
      sourcesContent: [original],
      names: [],
      mappings: result.generateMap({ hires: "boundary" }).mappings,
    }),
  };
}

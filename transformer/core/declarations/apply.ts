/** Puts tags into the text of a declaration file. No edit adds or removes a line. */
import { decode, encode } from "@jridgewell/sourcemap-codec";
import { append } from "../collections.js";
import { commentStart } from "../emit/layout.js";
import { type Edit, editText } from "../tags/edits.js";
import { spell } from "../tags/file-tags.js";
import { type Merged, spellMerged } from "../tags/merged-notes.js";
import { locateMentions } from "../tags/placement.js";
import { refuseTarget, targetBefore } from "../tags/targets.js";
import type { Syntax } from "../typescript/syntax.js";
import type { Node, SourceFile } from "../typescript/types.js";
import type { DeclaredTags } from "./inferred.js";

export interface Declarations {
  readonly fileName: string;
  readonly text: string;
  /** The text of its declaration map. */
  readonly map: string | undefined;
}

export function applyToDeclarations(
  syntax: Syntax,
  file: SourceFile,
  wanted: DeclaredTags,
  notes: ReadonlyMap<Node, readonly Merged[]>,
  emitted: Declarations,
): Declarations {
  const { text } = file;
  const missing = new Map(wanted);
  const edits: Edit[] = [];
  for (const { mention, comment, next } of locateMentions(syntax, file)) {
    if (mention.nearMiss) continue;
    const target = next && targetBefore(syntax, next);
    const tag = target && wanted.get(target);
    // TypeScript may have left it at the end of the previous member's line.
    const isInPlace =
      target &&
      !refuseTarget(syntax, target, mention.kind) &&
      comment.start >= commentStart(text, next, syntax.spanOf(next).start);
    if (isInPlace && (!wanted.has(target) || (tag && spell(tag) === spell(mention)))) {
      missing.delete(target);
      continue;
    }
    const isAlone = /^[/* \t]*$/.test(
      text.slice(comment.start, mention.start) + text.slice(mention.end, comment.end),
    );
    edits.push(
      isAlone
        ? { ...comment, text: "" }
        : { start: mention.start, end: mention.start + 1, text: "" },
    );
  }
  for (const [node, tag] of missing) {
    const { start } = syntax.spanOf(node);
    if (tag) edits.push({ start, end: start, text: `/** ${spell(tag)} */ ` });
  }
  for (const [type, all] of notes) {
    const { start } = syntax.spanOf(type);
    edits.push({ start, end: start, text: `${spellMerged(all)} ` });
  }
  if (!edits.length) return emitted;

  const map = emitted.map && shiftColumns(file, emitted.map, edits);
  return { ...emitted, text: editText(text, edits), map };
}

function shiftColumns(file: SourceFile, json: string, edits: readonly Edit[]): string {
  const map = JSON.parse(json) as { mappings: string };
  const shifts = new Map<number, { from: number; by: number }[]>();
  for (const { start, end, text } of edits) {
    const { line, character } = file.getLineAndCharacterOfPosition(end);
    append(shifts, line, { from: character, by: text.length - (end - start) });
  }
  const lines = decode(map.mappings);
  for (const [line, onLine] of shifts) {
    for (const segment of lines[line] ?? []) {
      segment[0] += onLine.reduce((sum, { from, by }) => (from <= segment[0] ? sum + by : sum), 0);
    }
    lines[line]?.sort((a, b) => a[0] - b[0]);
  }
  return JSON.stringify({ ...map, mappings: encode(lines) });
}

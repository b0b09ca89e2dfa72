/**
 * The note by which a declaration file keeps the tags of a union that TypeScript has reduced. It
 * stands before an inferred type, as described in docs/compiled-format.md.
 */
import type ts from "typescript";
import type { Syntax } from "../typescript/syntax.js";
import type { Node } from "../typescript/types.js";
import type { Pattern } from "./patterns.js";

export const MERGED_MARK = "@lazyvalMerged";

/** What a function defers, and then the steps that lead to it from the declared value. */
export type Merged = readonly [pattern: Pattern, ...path: string[]];

export function spellMerged(all: readonly Merged[]): string {
  return `/* ${MERGED_MARK} ${JSON.stringify(all).replaceAll("*/", "*\\/")} */`;
}

/** A note that is damaged, or in a later format, is ignored. */
export function mergedOf(syntax: Syntax, declaration: Node): Merged[] {
  const { type } = declaration as ts.VariableDeclaration;
  if (!type) return [];
  const before = type.getSourceFile().text.slice(type.pos, syntax.spanOf(type).start);
  try {
    const [, json = "[]"] = new RegExp(String.raw`${MERGED_MARK} (.*?) \*/`).exec(before) ?? [];
    return (JSON.parse(json) as Merged[]).filter(([pattern]) => /^[vd]*[vdsr]$/.test(pattern));
  } catch {
    return [];
  }
}

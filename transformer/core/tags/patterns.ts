/** Which arguments a signature defers, in the notation of the compiled format. */
import type { Syntax } from "../typescript/syntax.js";
import { parametersOf } from "../typescript/tree.js";
import type { Node } from "../typescript/types.js";

/** One letter per parameter: `v` value, `d` deferred, `s` rest of values, `r` deferred rest. */
export type Pattern = string;

export function patternOf(
  syntax: Syntax,
  tagIndex: { tagOf(declaration: Node): unknown },
  signature: Node,
): Pattern {
  return parametersOf(syntax, signature)
    .map((parameter) => (parameter.dotDotDotToken ? "sr" : "vd")[tagIndex.tagOf(parameter) ? 1 : 0])
    .join("");
}

/** For a quick fix to copy: the tag of each parameter, with commas between. */
export function tagListOf(
  syntax: Syntax,
  tagIndex: { tagOf(declaration: Node): { readonly kind: string } | undefined },
  signature: Node,
): string {
  return parametersOf(syntax, signature)
    .map((parameter) => tagIndex.tagOf(parameter)?.kind)
    .join();
}

export function defersAny(pattern: Pattern, from = 0): boolean {
  return pattern.endsWith("r") || pattern.includes("d", from);
}

export function defers(pattern: Pattern, position: number): boolean {
  return pattern[position] === "d" || (pattern.endsWith("r") && position >= pattern.length - 1);
}

export function hasRest(pattern: Pattern): boolean {
  return /[rs]$/.test(pattern);
}

/** The number of parameters before the rest, if there is one. */
export function fixedCount(pattern: Pattern): number {
  return pattern.length - (hasRest(pattern) ? 1 : 0);
}

/** Defers wherever either does. */
export function merge(a: Pattern, b: Pattern): Pattern {
  if (a === b || !defersAny(b)) return a;
  if (!defersAny(a)) return b;
  const length = Math.max(a.length, b.length);
  const fixed = Array.from({ length }, (_, at) => (defers(a, at) || defers(b, at) ? "d" : "v"));
  return fixed.join("") + (a.endsWith("r") || b.endsWith("r") ? "r" : "");
}

/** Whether two signatures defer the same arguments, among those that both take. */
export function agree(a: Pattern, b: Pattern): boolean {
  const reach = (pattern: Pattern): number => (hasRest(pattern) ? Infinity : pattern.length);
  const length = Math.min(reach(a), reach(b), Math.max(a.length, b.length));
  return Array.from({ length }, (_, at) => at).every((at) => defers(a, at) === defers(b, at));
}

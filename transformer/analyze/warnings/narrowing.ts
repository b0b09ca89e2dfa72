/** What the warnings about narrowed types share. */
import type { Checker, Type } from "../../compiler/types.js";

/** Whether a use's type rules out something that the declared type allows. */
export function isNarrowed(checker: Checker, used: Type, declared: Type): boolean {
  if (used === declared) return false;
  // No code breaks because a boolean that it took for true is false.
  const name = (type: Type): unknown =>
    checker.isBoolean(type) || (checker.literalOf(type) ?? type);
  const left = new Set(checker.alternativesOf(used).map(name));
  return checker.alternativesOf(declared).some((type) => !left.has(name(type)));
}

/** The name that a word is a slip of the pen for, if there is one. */
export function nearest(word: string, names: readonly string[]): string | undefined {
  // Loaded late, since most words are right.
  const { distance } = require("fastest-levenshtein") as typeof import("fastest-levenshtein");
  const slipsTo = (name: string): number => distance(word.toLowerCase(), name.replace("--", ""));
  return names.filter((name) => slipsTo(name) <= 2).sort((a, b) => slipsTo(a) - slipsTo(b))[0];
}

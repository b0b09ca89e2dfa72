/** The name that a word is a slip of the pen for, if there is one. */
export function nearest(word: string, names: readonly string[]): string | undefined {
  const [found] = names
    .map((name) => ({ name, distance: distance(word.toLowerCase(), name.replace("--", "")) }))
    .filter((candidate) => candidate.distance <= 2)
    .sort((a, b) => a.distance - b.distance);
  return found?.name;
}

/** Levenshtein's. */
function distance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, at) => at);
  for (const letter of from) {
    const next = [row[0]! + 1];
    for (const [at, other] of [...to].entries()) {
      next.push(Math.min(next[at]! + 1, row[at + 1]! + 1, row[at]! + (letter === other ? 0 : 1)));
    }
    row = next;
  }
  return row.at(-1)!;
}

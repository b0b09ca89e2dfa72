/** Names for generated code. Each has a `$` in it, and none is a word that the file already contains. */
export class Names {
  readonly #taken: Set<string>;
  readonly #stable = new Map<string, string>();
  readonly #next = new Map<string, number>();

  /** `dollar` stands for a `$` at the start of a name, which Svelte keeps for itself. */
  constructor(
    text: string,
    private readonly dollar: string,
  ) {
    const unescaped = text.replace(
      /\\u(?:\{([\da-f]{1,5})\}|([\da-f]{4}))/gi,
      (_, long: string, short: string) => String.fromCodePoint(parseInt(long ?? short, 16)),
    );
    // Looks for a `$` and then for the word around it, which is far faster than trying every word.
    const words = unescaped.matchAll(/\$(?<=([\p{ID_Continue}$]+))([\p{ID_Continue}$]*)/gu);
    this.#taken = new Set(Array.from(words, ([, head, tail]) => head! + tail!));
  }

  /** The same name at each request, for things that nest as the user's own declarations do. */
  stable(base: string): string {
    let name = this.#stable.get(base);
    if (name === undefined) this.#stable.set(base, (name = this.fresh(base)));
    return name;
  }

  /** A name that nothing else in the file has. */
  fresh(wanted: string): string {
    const base = wanted.startsWith("$") ? this.dollar + wanted.slice(1) : wanted;
    for (let count = this.#next.get(base) ?? 1; ; count++) {
      const name = count === 1 ? base : `${base}${count}`;
      if (this.#taken.has(name)) continue;
      this.#taken.add(name);
      this.#next.set(base, count + 1);
      return name;
    }
  }
}

/** Makes any property name fit to be part of an identifier. */
export function identifierFrom(label: string): string {
  return label.replace(/[^\p{ID_Continue}$]+/gu, "").replace(/^(?![\p{ID_Start}_$])/u, "_");
}

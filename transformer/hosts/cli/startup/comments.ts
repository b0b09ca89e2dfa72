/** Puts tags into a file, and changes no other byte. */
import type { Place } from "./sources.js";

const TAG = "/** @lazy */";

/** Whether the tags that a project has stand on the line of their declaration. By default they stand above it. */
export function prefersInline(texts: readonly string[]): boolean {
  const all = texts.flatMap((text) => text.match(/\/\*\* @lazy \*\/./gs) ?? []);
  return all.filter((found) => found.endsWith(" ")).length * 2 > all.length;
}

/** What to insert at each place, from the last to the first. */
function insertionsFor(
  text: string,
  places: readonly Place[],
  isInline: boolean,
): [position: number, comment: string][] {
  return places
    .map(({ position }): [number, string] => {
      const before = text.slice(0, position);
      const [, end, indentation] = /(?:^|(\r?\n|\r))([ \t]*)$/.exec(before) ?? [];
      // A comment such as `// @ts-expect-error` has to stay on the line above its statement.
      const followsDirective = /(?:@ts-|-(?:disable|ignore)|ignore next).*\s*$/.test(
        before.slice(-300),
      );
      const hasOwnLine = !isInline && indentation !== undefined && !followsDirective;
      return [
        position,
        hasOwnLine ? TAG + (end ?? /\r?\n/.exec(text)?.[0] ?? "\n") + indentation : `${TAG} `,
      ];
    })
    .sort(([a], [b]) => b - a);
}

export function taggedText(text: string, places: readonly Place[]): string {
  return insertionsFor(text, places, true).reduce(
    (all, [at, comment]) => all.slice(0, at) + comment + all.slice(at),
    text,
  );
}

/** `text` is the file as TypeScript reads `bytes`. */
export function taggedBytes(
  bytes: Buffer,
  text: string,
  places: readonly Place[],
  isInline: boolean,
): Buffer {
  const mark = bytes.subarray(0, 3).toString("hex");
  const isWide = /^(?:fffe|feff)/.test(mark);
  const offsetOf = (position: number): number => {
    if (isWide) return 2 + position * 2;
    // By lines, since bytes that are no UTF-8 have another length in the text.
    const lines = text.slice(0, position).split("\n");
    let start = mark === "efbbbf" ? 3 : 0;
    for (let line = 1; line < lines.length; line++) start = bytes.indexOf("\n", start) + 1;
    return start + Buffer.byteLength(lines.at(-1)!);
  };
  return insertionsFor(text, places, isInline).reduce((all, [position, comment]) => {
    const added = Buffer.from(comment, isWide ? "utf16le" : "utf8");
    const at = offsetOf(position);
    return Buffer.concat([
      all.subarray(0, at),
      mark.startsWith("feff") ? added.swap16() : added,
      all.subarray(at),
    ]);
  }, bytes);
}

export function byFile(places: readonly Place[]): Map<string, Place[]> {
  const names = new Set(places.map(({ fileName }) => fileName));
  return new Map(
    [...names].map((name) => [name, places.filter(({ fileName }) => fileName === name)]),
  );
}

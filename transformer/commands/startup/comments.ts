/** Puts tags into a file and takes them out again, and changes no other byte. */
import { type Edit, editText, LAZY } from "../../core/tags/edits.js";
import { editBytes, encodedAs, offsetIn } from "../../project/files/byte-edits.js";
import type { Place } from "./sources.js";

/** Whether the tags that a project has stand on the line of their declaration. By default they stand above it. */
export function prefersInline(texts: readonly string[]): boolean {
  const all = texts.flatMap((text) => text.match(/\/\*\* @lazy \*\/(?! ["'])./gs) ?? []);
  return all.filter((found) => found.endsWith(" ")).length * 2 > all.length;
}

/** What to insert at each place, in source order. */
function insertionsFor(text: string, places: readonly Place[], isInline: boolean): Edit[] {
  return places
    .map(({ position }): Edit => {
      const before = text.slice(0, position);
      const [, end, indentation] = /(?:^|(\r?\n|\r))([ \t]*)$/.exec(before) ?? [];
      // A comment such as `// @ts-expect-error` has to stay on the line above its statement.
      const followsDirective = /(?:@ts-|-(?:disable|ignore)|ignore next).*\s*$/.test(
        before.slice(-300),
      );
      const hasOwnLine = !isInline && indentation !== undefined && !followsDirective;
      const gap = hasOwnLine ? (end ?? /\r?\n/.exec(text)?.[0] ?? "\n") + indentation : " ";
      return { start: position, end: position, text: LAZY + gap };
    })
    .sort((a, b) => a.start - b.start);
}

export function taggedText(text: string, places: readonly Place[]): string {
  return editText(text, insertionsFor(text, places, true));
}

/** A file with our tags in it. */
export interface TaggedFile {
  readonly bytes: Buffer;
  /** A tag, in the file's encoding. */
  readonly tag: Buffer;
  /** Each of our tags with the white space after it, by its offset in `bytes`. */
  readonly added: ReadonlyMap<number, Buffer>;
}

/** `text` is the file as TypeScript reads `bytes`. */
export function withTags(
  bytes: Buffer,
  text: string,
  places: readonly Place[],
  isInline: boolean,
): TaggedFile {
  const insertions = insertionsFor(text, places, isInline);
  const added = new Map<number, Buffer>();
  let growth = 0;
  for (const insertion of insertions) {
    const comment = encodedAs(bytes, insertion.text);
    added.set(offsetIn(bytes, text, insertion.start) + growth, comment);
    growth += comment.length;
  }
  return { bytes: editBytes(bytes, text, insertions), tag: encodedAs(bytes, LAZY), added };
}

/** Takes our tags out of a file that may have been edited since. A tag is known by the code after it. */
export function withoutTags(now: Buffer, { bytes, tag, added }: TaggedFile): Buffer {
  const [earlier, later] = [occurrencesOf(tag, bytes), occurrencesOf(tag, now)];
  const pairs = earlier
    .flatMap((old) => later.map((current) => ({ old, current, score: likeness(old, current) })))
    .filter(({ old, score }) => score * 2 >= old.line.length)
    .sort((a, b) => b.score - a.score);
  const paired = new Set<Occurrence>();
  const cuts: [at: number, length: number][] = [];
  for (const { old, current } of pairs) {
    if (paired.has(old) || paired.has(current)) continue;
    paired.add(old).add(current);
    const ours = added.get(old.at);
    const isWhole = ours && now.subarray(current.at, current.at + ours.length).equals(ours);
    if (ours) cuts.push([current.at, (isWhole ? ours : tag).length]);
  }
  return cuts
    .sort(([a], [b]) => b - a)
    .reduce(
      (all, [at, length]) => Buffer.concat([all.subarray(0, at), all.subarray(at + length)]),
      now,
    );
}

interface Occurrence {
  readonly at: number;
  /** All the code after it, and the first line of that. */
  readonly rest: string;
  readonly line: string;
}

function occurrencesOf(tag: Buffer, file: Buffer): Occurrence[] {
  const found: Occurrence[] = [];
  // In latin1 each byte is a character, whatever the file's encoding.
  const text = file.toString("latin1");
  for (let at = file.indexOf(tag); at >= 0; at = file.indexOf(tag, at + 1)) {
    const rest = text
      .slice(at + tag.length)
      .replaceAll("\0", "")
      .trimStart();
    found.push({ at, rest, line: rest.split(/[\r\n]/, 1)[0]! });
  }
  return found;
}

/** How many characters agree from the start of the code, and from the end of its line. */
function likeness(a: Occurrence, b: Occurrence): number {
  let [head, tail] = [0, 0];
  while (head < a.rest.length && a.rest[head] === b.rest[head]) head++;
  while (tail < a.line.length && a.line.at(-1 - tail) === b.line.at(-1 - tail)) tail++;
  return head + tail;
}

export function byFile(places: readonly Place[]): Map<string, Place[]> {
  const names = new Set(places.map(({ fileName }) => fileName));
  return new Map(
    [...names].map((name) => [name, places.filter(({ fileName }) => fileName === name)]),
  );
}

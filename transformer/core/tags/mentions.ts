/** Finds what looks like a tag in the text of one comment. */
import type { Span } from "../diagnostics/problems.js";

export type TagKind = "lazy" | "byName";

export const TAG_OPTIONS = ["retry", "weak"] as const;

export interface Mention extends Span {
  readonly kind: TagKind;
  /** As written between parentheses. Undefined if there are none. */
  readonly options: readonly string[] | undefined;
  /** Meant as a tag, but misspelt or in the wrong kind of comment. */
  readonly nearMiss: boolean;
  /** It reads as a word of the prose around it. */
  readonly inSentence: boolean;
}

/** A pattern for a word, also with one letter added, left out or changed, or two swapped. */
function withSlips(word: string): string {
  const slips = [...word].flatMap((letter, at) => {
    const [head, tail] = [word.slice(0, at), word.slice(at + 1)];
    return [
      `${head}[a-z]?${tail}`,
      `${head}[a-z]${letter}${tail}`,
      head + tail.slice(0, 1) + letter + tail.slice(1),
    ];
  });
  return [...new Set(slips), `${word}[a-z]`].join("|");
}

const NAME = String.raw`@(?:${withSlips("lazy")}|${withSlips("byname")}|by[-_]name)(?![\p{ID_Continue}$-])`;
const SPELT_RIGHT = /^@(?:lazy|by[-_]?name)$/i;
const MEANS_LAZY = new RegExp(`^@(?:${withSlips("lazy")})$`, "i");
const OPTION = `(?:${TAG_OPTIONS.join("|")})`;

/** Matches wherever a tag could be, and much else. It spares most files all further work. */
export function candidatePattern(): RegExp {
  return new RegExp(NAME, "giu");
}

/** `offset` is the comment's position in its file. */
export function mentionsIn(comment: string, offset: number): Mention[] {
  const isDoc = comment.startsWith("/**");
  const onlyATag = new RegExp(String.raw`^/[/*]+[\s*]*${NAME}(?:\([^)]*\))?[\s*]*(?:\*/)?$`, "iu");
  if (!isDoc && !onlyATag.test(comment)) return [];

  const text = isDoc ? blankCode(comment) : comment;
  // After white space, the comment's opening, or the asterisk that starts a line.
  const tag = new RegExp(String.raw`(?<=\s|^/[/*]+|[\r\n][^\S\r\n]*\*)${NAME}`, "giu");
  return [...text.matchAll(tag)].flatMap(({ 0: name, index }): Mention[] => {
    // Another word counts only where a tag would start. Elsewhere it may be someone's handle.
    if (!SPELT_RIGHT.test(name) && !/(?:^|[\r\n])[\s/*]*$/.test(text.slice(0, index))) return [];
    const rest = text.slice(index + name.length).replace(/\*+\/$/, "");
    const attached = /^\(([^)]*)(\))?/.exec(rest);
    const loose = new RegExp(
      String.raw`^[ \t:]+(?:\(\s*${OPTION}(?:\s*,\s*${OPTION})*\s*\)|${OPTION}(?:[ \t,]+${OPTION})*(?=[ \t]*(?:[\r\n]|$)))`,
    ).exec(rest)?.[0];
    const kind = MEANS_LAZY.test(name) ? "lazy" : "byName";
    const suffix = attached?.[0].trimEnd() ?? loose ?? "";
    return [
      {
        start: offset + index,
        end: offset + index + name.length + suffix.length,
        kind,
        options: attached ? splitOptions(attached) : loose?.match(/\w+/g)?.slice(),
        nearMiss: !isDoc || name !== `@${kind}` || loose !== undefined,
        inSentence: isInSentence(text.slice(0, index), rest.slice(suffix.length)),
      },
    ];
  });
}

/** Words that a sentence does not end in. */
const LEADS_ON =
  /\b(?:not|never|no|is|isn't|are|be|was|as|an?|the|with|without|uses?|using|of|and|or|to|than|like|for|by|it|this|marked|tagged|made)$/i;

function isInSentence(before: string, after: string): boolean {
  const lines = before.replace(/^\/\*+/, "").split(/\r\n|[\r\n]/);
  const [line = "", above = ""] = lines
    .map((one) => one.replace(/^[\s*]+/, "").trimEnd())
    .reverse();
  // On a line of its own, it is in a sentence only if that goes on below.
  if (!line && /^[ \t]*(?:$|[\r\n](?![\s*]*\p{Ll}))/u.test(after)) return false;
  if (LEADS_ON.test(line || above)) return true;
  // Another tag may come first, with its argument: `@internal @lazy`.
  const follows = /[\p{L}\p{N},]$/u.test(line) && !/(?:^|\s)@\w+$/.test(line);
  return follows && /^(?:[.,;:!?]|[ \t]+\p{L})/u.test(after);
}

function splitOptions([whole, list = "", closed]: RegExpExecArray): string[] {
  if (!closed) return [whole.split(/[\r\n]/)[0]!.trim()];
  return list.trim() ? list.split(",").map((option) => option.replace(/^[\s*]+|[\s*]+$/g, "")) : [];
}

/** Overwrites code fences and spans in backticks, keeping every position. */
function blankCode(comment: string): string {
  const code = /(?<=^|[\r\n])[\s/*]*?(`{3,}(?![^\r\n]*`)|~{3,})[^]*?(?:\1|$)|(`+)[^\r\n]*?\2/g;
  return comment.replace(code, (found) => found.replaceAll("@", "#"));
}

/** Finds where a file spells a name, without walking the rest of its tree. */
import type ts from "typescript";
import type { Syntax } from "../typescript/syntax.js";
import { walk } from "../typescript/tree.js";
import type { SourceFile } from "../typescript/types.js";

/** A name can be spelt with escapes, which a search of the text would miss. */
const ESCAPE = /\\u[\da-f{]/i;

const WORD = /[\p{ID_Continue}$]+/gu;
/** Each name takes a pass over the text, so for more than these it is quicker to go through the text once. */
const FEW = 50;

export function mayMention(text: string, names: readonly string[]): boolean {
  return names.some((name) => text.includes(name)) || ESCAPE.test(text);
}

/** `mayMention` for any number of names and texts, in time that does not grow with the names. */
export function searchFor(names: readonly string[]): (text: string) => boolean {
  if (names.length <= FEW) return (text) => mayMention(text, names);
  const words = new Set(names.map((name) => name.match(WORD)?.[0]));
  return (text) =>
    words.has(undefined) ||
    ESCAPE.test(text) ||
    !!text.match(WORD)?.some((word) => words.has(word));
}

/** Its identifiers, private names and string literals with one of these texts, in types too. */
export function mentionsOf(
  syntax: Syntax,
  file: SourceFile,
  names: readonly string[],
): ts.Identifier[] {
  const { text } = file;
  const wanted = new Set(names);
  const isWhole = wanted.size > FEW;
  const positions = (isWhole ? [] : [...wanted, "\\u"])
    .flatMap((name) => {
      const found: number[] = [];
      for (let at = text.indexOf(name); at >= 0 && name; at = text.indexOf(name, at + 1)) {
        found.push(at);
      }
      return found;
    })
    .sort((a, b) => a - b);
  const found: ts.Identifier[] = [];
  let next = 0;
  walk(syntax, file, (node) => {
    while (positions[next]! < node.pos) next++;
    if (!isWhole && !(positions[next]! < node.end)) return false;
    const isName = syntax.is(
      node,
      "Identifier",
      "PrivateIdentifier",
      "StringLiteral",
      "NoSubstitutionTemplateLiteral",
    );
    if (isName && wanted.has(node.text)) found.push(node as ts.Identifier);
    return true;
  });
  return found;
}

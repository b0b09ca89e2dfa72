/** Finds where a file spells a name, without walking the rest of its tree. */
import type ts from "typescript";
import type { Syntax } from "../compiler/syntax.js";
import { walk } from "../compiler/tree.js";
import type { SourceFile } from "../compiler/types.js";

/** A name can be spelt with escapes, which a search of the text would miss. */
const ESCAPE = /\\u[\da-f{]/i;

export function mayMention(text: string, names: Iterable<string>): boolean {
  return [...names].some((name) => text.includes(name)) || ESCAPE.test(text);
}

/** Its identifiers, private names and string literals with one of these texts, in types too. */
export function mentionsOf(
  syntax: Syntax,
  file: SourceFile,
  names: readonly string[],
): ts.Identifier[] {
  const { text } = file;
  const wanted = new Set(names);
  // Each name takes a pass over the text, so for many the whole tree is quicker.
  const isWhole = wanted.size > 50;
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

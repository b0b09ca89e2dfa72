/** Edits a file of the user's in its own encoding, and changes no other byte. */
import { encodingOf } from "../../core/files.js";
import type { Edit } from "../../core/tags/edits.js";

/** ASCII text, in the encoding of a file. */
export function encodedAs(bytes: Buffer, text: string): Buffer {
  const encoding = encodingOf(bytes);
  return encoding === "utf-16be"
    ? Buffer.from(text, "utf16le").swap16()
    : Buffer.from(text, encoding);
}

/** Where a position beside an ASCII character is in `bytes`, which TypeScript reads as `text`. */
export function offsetIn(bytes: Buffer, text: string, position: number): number {
  if (encodingOf(bytes) !== "utf-8") return 2 + position * 2;
  // Bytes that are no UTF-8 have another length in the text, but ASCII always stands for itself.
  let offset = -1;
  for (const character of text.slice(0, position + 1)) {
    if (character < "\x80") offset = bytes.indexOf(character, offset + 1);
  }
  return text[position]! < "\x80" ? offset : offset + 1;
}

export function editBytes(bytes: Buffer, text: string, edits: readonly Edit[]): Buffer {
  const pieces: Buffer[] = [];
  let done = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start)) {
    pieces.push(
      bytes.subarray(done, offsetIn(bytes, text, edit.start)),
      encodedAs(bytes, edit.text),
    );
    done = offsetIn(bytes, text, edit.end);
  }
  return Buffer.concat([...pieces, bytes.subarray(done)]);
}

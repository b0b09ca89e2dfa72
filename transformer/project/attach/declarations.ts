import type ts from "typescript";
import type { Declarations } from "../../core/declarations/apply.js";
import { isDeclarationName } from "../../core/files.js";
import { writeData } from "../../core/typescript/ts5/internals.js";

type Write = Parameters<ts.WriteFileCallback>;

/** Runs an emit with a `writeFile` that gives declaration files their tags. */
export function withDeclarationTags<Result>(
  tag: (sourceName: string, emitted: Declarations) => Declarations,
  write: ts.WriteFileCallback,
  emit: (write: ts.WriteFileCallback) => Result,
): Result {
  // A map is written before its file, and must wait to learn where the tags went.
  const maps = new Map<string, Write>();
  const result = emit((...args) => {
    const [fileName, text, byteOrderMark, onError, sources, data] = args;
    const isOurs = !!sources?.length && isDeclarationName(fileName.replace(/\.map$/, ""));
    if (!isOurs) return write(...args);
    if (fileName.endsWith(".map")) return void maps.set(fileName, args);

    const map = maps.get(`${fileName}.map`);
    maps.delete(`${fileName}.map`);
    // Under `outFile`, one file has the declarations of many.
    let tagged: Declarations = { fileName, text, map: map?.[1] };
    for (const source of sources) tagged = tag(source.fileName, tagged);
    if (map) write(...(map.with(1, tagged.map) as Write));
    const extra = writeData(data);
    if (extra.sourceMapUrlPos !== undefined) {
      extra.sourceMapUrlPos += tagged.text.length - text.length;
    }
    write(fileName, tagged.text, byteOrderMark, onError, sources, data);
  });
  for (const map of maps.values()) write(...map);
  return result;
}

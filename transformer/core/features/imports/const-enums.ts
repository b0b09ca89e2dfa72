import type { Compiler } from "../../typescript/types.js";

/** The names of a program's const enums, and those that they are passed on under. A spare name only costs a query of the checker. */
export function findConstEnumNames(compiler: Compiler): Set<string> {
  const texts = compiler.files().map(({ text }) => text);
  const names = new Set(
    texts.flatMap((text) => text.match(/(?<=\bconst\s+enum\s+)[\p{ID_Continue}$]+/gu) ?? []),
  );
  if (!names.size) return names;
  const aliases = texts.flatMap((text) => [
    ...text.matchAll(/([\p{ID_Continue}$]+)\s+as\s+([\p{ID_Continue}$]+)/gu),
  ]);
  for (const name of names) for (const [, from, to] of aliases) if (from === name) names.add(to!);
  return names.add("default");
}

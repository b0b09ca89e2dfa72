/** The commands whose start-up is looked at. */
import { basename } from "node:path";
import { readManifest } from "../../core/files.js";
import { pathOf } from "../../project/set-up/draft.js";
import type { Package } from "../../project/set-up/packages.js";
import { quoted } from "../../project/reports/words.js";

export interface Command {
  /** As the user knows it. */
  readonly name: string;
  /** The same with a path for the name of a `bin`, so that two spellings of one command are equal. */
  readonly line: string;
  /** One word with spaces in it is for the shell. */
  readonly words: readonly string[];
}

/** The files of the package's `bin`, by name. */
export function programsOf({ file, folder }: Package): Map<string, string> {
  const { name = "bin", bin = {} } = readManifest(file);
  const named =
    typeof bin === "string" ? { [basename(String(name))]: bin } : { ...(bin as object) };
  return new Map(Object.entries(named).map(([key, path]) => [key, pathOf(folder, String(path))]));
}

/** A line that starts with the name of a `bin` runs that file, and not a copy that is installed somewhere. */
export function commandFromLine(text: string, programs: ReadonlyMap<string, string>): Command {
  const name = text.trim();
  const line = name.replace(/^\S+/, (first) =>
    programs.has(first) ? `node ${quoted(programs.get(first)!)}` : first,
  );
  return { name, line, words: /^[\w@+:,./ -]*$/.test(line) ? line.split(/ +/) : [line] };
}

export function commandFromWords(
  words: readonly string[],
  programs: ReadonlyMap<string, string>,
): Command {
  const [first = "", ...rest] = words;
  if (!rest.length) return commandFromLine(first, programs);
  const start = programs.has(first) ? ["node", programs.get(first)!] : [first];
  const all = [...start, ...rest];
  return { name: words.map(quoted).join(" "), line: all.map(quoted).join(" "), words: all };
}

/** For the first `bin`, or the one that is named as the package is. */
export function usualCommands(pack: Package, programs: ReadonlyMap<string, string>): Command[] {
  const own = basename(String(readManifest(pack.file).name));
  const [name] = programs.has(own) ? [own] : programs.keys();
  return name
    ? ["--version", "--help"].map((flag) => commandFromWords([name, flag], programs))
    : [];
}

/** Joins a compiler's output to its side files, and keeps those in step on disk. */
import { existsSync, mkdirSync, readdirSync, rmdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, posix } from "node:path";
import { quote } from "../../core/emit/code.js";
import { type LazyImport, SIDE_IMPORT } from "../../core/features/imports/sites.js";
import { isJavaScriptName, readSource, slashes } from "../../core/files.js";
import { type Edit, editText } from "../../core/tags/edits.js";
import { SIDE_FOLDER, SideFolder } from "./side-files.js";

const STATEMENT = new RegExp(
  String.raw`\bimport ?\{ ?${SIDE_IMPORT.replace("$", "\\$")}(\d+) as ([^\s}]+) ?\} ?from ?(["'])((?:\\.|.)*?)\3`,
  "g",
);

/** The side folder of an output file. Without `outDir`, outputs lie beside their sources. */
export function folderOf(output: string, outDir: string | undefined): SideFolder {
  const isInside = outDir && output.startsWith(posix.join(slashes(outDir), "/"));
  const root = isInside ? slashes(outDir) : posix.dirname(output);
  // The dot hides it from `include`, which under `allowJs` would take its files for sources.
  const name = (isInside ? "" : ".") + posix.relative(root, output);
  return new SideFolder(root, name, output.endsWith(".mjs") ? ".mjs" : ".js");
}

/**
 * The edits that lead an output's lazy imports to `folder`. Each specifier is taken from the output,
 * since another transformer may have rewritten an alias.
 */
export function redirections(
  output: string,
  text: string,
  imports: readonly LazyImport[],
  folder: SideFolder,
): Edit[] {
  return [...text.matchAll(STATEMENT)].flatMap(
    ({ 0: whole, 1: index, 2: name, 4: written, index: start }) => {
      const planned = imports[Number(index)];
      if (!planned) return [];
      const specifier = written!.includes("\\") ? planned.specifier : written!;
      const side = folder.add(output, Number(index), { ...planned, specifier });
      return [
        {
          start,
          end: start + whole.length,
          text: `import { load as ${name} } from ${quote(side.loader)}`,
        },
      ];
    },
  );
}

/** A compiler's output as it is to be written, and its side files. Its source map stays right, since no line moves. */
export function withSideFiles(
  output: string,
  text: string,
  imports: readonly LazyImport[],
  outDir: string | undefined,
): { text: string; folder: SideFolder } {
  const folder = folderOf(output, outDir);
  return { text: editText(text, redirections(output, text, imports, folder)), folder };
}

/** Makes a folder on disk hold just its files. One that is right already is left, so that it wakes no watcher. */
export function writeFolder(side: SideFolder, write = writeFile): void {
  const [{ path }, files] = [side, side.files()];
  for (const [name, text] of files) if (readSource(name) !== text) write(name, text);
  if (!existsSync(path)) return;
  for (const name of readdirSync(path, { recursive: true, encoding: "utf8" })) {
    const found = `${path}/${slashes(name)}`;
    if (![...files.keys()].some((kept) => `${kept}/`.startsWith(`${found}/`))) {
      rmSync(found, { recursive: true, force: true });
    }
  }
  const isEmpty = (folder: string): boolean => !readdirSync(folder).length;
  for (let folder = path; `${folder}/`.includes(`/${SIDE_FOLDER}/`) && isEmpty(folder);) {
    rmdirSync(folder);
    folder = posix.dirname(folder);
  }
}

/** For an output that is about to be deleted. Its own text says where its side folder is. */
export function removeSideFiles(output: string): void {
  const text = isJavaScriptName(output) ? readSource(output) : undefined;
  const [, way, dot] =
    new RegExp(String.raw` from "(\.(?:\./\.)*\.?)/${SIDE_FOLDER}/(\.)?`).exec(text ?? "") ?? [];
  if (way) writeFolder(folderOf(output, dot ? undefined : posix.join(posix.dirname(output), way)));
}

function writeFile(name: string, text: string): void {
  mkdirSync(dirname(name), { recursive: true });
  writeFileSync(name, text);
}

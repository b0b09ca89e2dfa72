/** The files that a host is likely to ask for next, once it has asked for one that the tsconfig leaves out. */
import { existsSync, readdirSync } from "node:fs";
import { basename, dirname } from "node:path";
import { isDeclarationName, isInPackage, readSource } from "../../core/files.js";
import { mayBeGlobal } from "../../core/typescript/specifiers.js";

/** For `a.test.ts`, all that are named so under `root`. For any other, the sources in and under its folder. */
export function siblingsOf(fileName: string, root: string): string[] {
  if (isInPackage(fileName) || !fileName.startsWith(`${root}/`)) return [];
  const kind = /\.(?:[\w-]+[.-])?(?:test|spec)(?=\.\w+$)/.exec(basename(fileName))?.[0].slice(-4);
  const ending = /\.[cm]?jsx?$/.test(fileName) ? "[jt]sx?" : "tsx?";
  const pattern = new RegExp(String.raw`${kind ? `[.-]${kind}` : ""}\.[cm]?${ending}$`);
  const start = kind ? root : dirname(fileName);
  const found: string[] = [];
  const visit = (folder: string): void => {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      const path = `${folder}/${entry.name}`;
      if (entry.isFile() && pattern.test(path) && !isDeclarationName(path)) found.push(path);
      const isSearched =
        entry.isDirectory() &&
        (kind || start !== root) &&
        !/^(?:\.|node_modules$)/.test(entry.name);
      if (
        isSearched &&
        !existsSync(`${path}/tsconfig.json`) &&
        !existsSync(`${path}/package.json`)
      ) {
        visit(path);
      }
    }
  };
  try {
    visit(start);
  } catch {
    // A folder that cannot be read. Its files are taken in one by one, should they be asked for.
  }
  // One that nobody has asked for must not change what the others see.
  return found.filter((path) => !mayBeGlobal(readSource(path) ?? ""));
}

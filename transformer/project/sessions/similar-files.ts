/** The files that a host is likely to ask for next, once it has asked for one that the tsconfig leaves out. */
import { basename, dirname } from "node:path";
import { filesUnder, isDeclarationName, isInPackage, readSource } from "../../core/files.js";
import { mayBeGlobal } from "../../core/typescript/specifiers.js";

/** For `a.test.ts`, all that are named so under `root`. For any other, the sources in and under its folder. */
export function similarFiles(fileName: string, root: string): string[] {
  if (isInPackage(fileName) || !fileName.startsWith(`${root}/`)) return [];
  const kind = /\.(?:[\w-]+[.-])?(?:test|spec)(?=\.\w+$)/.exec(basename(fileName))?.[0].slice(-4);
  const ending = /\.[cm]?jsx?$/.test(fileName) ? "[jt]s" : "ts";
  const start = kind ? root : dirname(fileName);
  const pattern = `${kind || start !== root ? "**/" : ""}*${kind ? `[.-]${kind}` : ""}.{,c,m}${ending}{,x}`;
  const found = filesUnder(start, [pattern, "*/**/{tsconfig,package}.json"]);
  const otherProjects = found.flatMap((path) =>
    path.endsWith(".json") ? `${dirname(path)}/` : [],
  );
  return found.filter(
    (path) =>
      !otherProjects.some((folder) => path.startsWith(folder)) &&
      !isDeclarationName(path) &&
      // One that nobody has asked for must not change what the others see.
      !mayBeGlobal(readSource(path) ?? ""),
  );
}

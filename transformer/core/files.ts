/** Paths and file texts, as TypeScript spells and reads them. */
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { up } from "empathic/find";
import type { GlobOptions } from "tinyglobby";

const MARKS: Record<string, "utf-16le" | "utf-16be"> = { fffe: "utf-16le", feff: "utf-16be" };

/** TypeScript's rule: UTF-8, unless a byte-order mark says otherwise. */
export const encodingOf = (bytes: Buffer): "utf-8" | "utf-16le" | "utf-16be" =>
  MARKS[bytes.toString("hex", 0, 2)] ?? "utf-8";

/** Undefined if it cannot be read. */
export function readSource(fileName: string): string | undefined {
  try {
    const bytes = readFileSync(fileName);
    return new TextDecoder(encodingOf(bytes)).decode(bytes);
  } catch {
    return undefined;
  }
}

export function stripBom(text: string): string {
  return text.startsWith("\ufeff") ? text.slice(1) : text;
}

/** TypeScript's own spelling of a path. */
export function slashes(path: string): string {
  return path.replaceAll("\\", "/");
}

export function isDeclarationName(fileName: string): boolean {
  return /\.d\.(?:[cm]?ts|[^./]+\.ts)$/.test(fileName);
}

export function isJavaScriptName(fileName: string): boolean {
  return /\.[cm]?jsx?$/.test(fileName);
}

export function isInPackage(fileName: string): boolean {
  return fileName.includes("/node_modules/");
}

/** False for another language, for declarations, and for a package's JavaScript. */
export function mayBeSource(fileName: string): boolean {
  return isJavaScriptName(fileName)
    ? !isInPackage(fileName)
    : /\.[cm]?tsx?$/.test(fileName) && !isDeclarationName(fileName);
}

export function isInProject(root: string, fileName: string): boolean {
  return fileName.startsWith(`${root}/`) && !fileName.includes("/node_modules/", root.length);
}

export function findConfig(cwd: string): string | undefined {
  const found = up("tsconfig.json", { cwd });
  return found && slashes(found);
}

/** The nearest package.json. */
export const manifestOf = (path: string): string | undefined =>
  up("package.json", { cwd: dirname(path) });

/** Empty for one that is missing or broken, which the tools that need it will report. */
export function readManifest(path: string | undefined): Record<string, unknown> {
  try {
    return { ...JSON.parse(readSource(path!)!) };
  } catch {
    return {};
  }
}

/** The absolute paths, in order, of the files under a folder that match, without those of packages. */
export function filesUnder(
  cwd: string,
  pattern: string | string[],
  options?: GlobOptions,
): string[] {
  // Loaded late, since most builds never search.
  const { globSync } = require("tinyglobby") as typeof import("tinyglobby");
  const ignore = ["**/node_modules/**", "**/.git/**"];
  return globSync(pattern, {
    cwd,
    absolute: true,
    followSymbolicLinks: false,
    ignore,
    ...options,
  }).sort();
}

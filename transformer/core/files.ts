/** Paths and file texts, as TypeScript spells and reads them. */
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** Reads a source file as TypeScript does: UTF-16 by its byte-order mark, and without the mark. */
export function readSource(fileName: string): string | undefined {
  let bytes: Buffer;
  try {
    bytes = readFileSync(fileName);
  } catch {
    return undefined;
  }
  if (bytes[0] === 0xfe && bytes[1] === 0xff) bytes = bytes.subarray(0, bytes.length & ~1).swap16();
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return bytes.toString("utf16le", 2);
  return stripBom(bytes.toString("utf8"));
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

export function findConfig(directory: string): string | undefined {
  const candidate = join(directory, "tsconfig.json");
  if (existsSync(candidate)) return slashes(candidate);
  return dirname(directory) === directory ? undefined : findConfig(dirname(directory));
}

/** The nearest package.json. */
export function manifestOf(path: string): string | undefined {
  const directory = dirname(path);
  if (directory === path) return undefined;
  const manifest = join(directory, "package.json");
  return existsSync(manifest) ? manifest : manifestOf(directory);
}

// Throwaway projects inside the checkout, where `lazyval` resolves to the build under test.
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const SCRATCH = join(ROOT, ".scratch/projects");
export const ENTRY = { name: "lazyval", transform: "lazyval", transformProgram: true };

/** Loads a package, or a module of dist/transformer, outside Vitest's own module system. */
export const load = createRequire(import.meta.url);
export const built = (path) => load(join(ROOT, "dist/transformer", path));

export function writeFiles(directory, files) {
  for (const [name, content] of Object.entries(files)) {
    const path = join(directory, name);
    mkdirSync(dirname(path), { recursive: true });
    const isText = typeof content === "string" || Buffer.isBuffer(content);
    writeFileSync(path, isText ? content : JSON.stringify(content, null, 2));
  }
  return directory;
}

export function readFiles(directory) {
  const files = readdirSync(directory, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .sort();
  return Object.fromEntries(
    files.map((path) => [relative(directory, path), readFileSync(path, "utf8")]),
  );
}

export function scratchProject(files) {
  mkdirSync(join(SCRATCH, "node_modules"), { recursive: true });
  try {
    symlinkSync(ROOT, join(SCRATCH, "node_modules/lazyval"), "junction");
  } catch (error) {
    if (error.code !== "EEXIST") throw error;
  }
  return writeFiles(mkdtempSync(join(SCRATCH, "p-")), files);
}

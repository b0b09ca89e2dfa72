/** A tsconfig with what it inherits, read without a compiler. TypeScript 7 keeps only the `name` of a plugin's entry. */
import { basename, resolve } from "node:path";
import { parseTsconfig } from "get-tsconfig";
import { UserError } from "../../core/diagnostics/problems.js";
import { readSource, slashes } from "../../core/files.js";

export interface ConfigChain {
  /** Undefined if a base cannot be found. */
  readonly options: Readonly<Record<string, unknown>> | undefined;
  readonly mappedExtensions: readonly string[];
  /** The tsconfig and those that it extends, in the order in which they decide an option. */
  readonly files: readonly string[];
}

/** The library has no other way to tell which files it reads, or to take one in UTF-16. */
class Reads extends Map<string, string> {
  readonly files = new Set<string>();

  override get(key: string): string | undefined {
    const path = /^readFileSync:(.*):utf8$/s.exec(key)?.[1];
    if (path && basename(path) !== "package.json") this.files.add(slashes(path));
    return path ? readSource(path) : super.get(key);
  }
}

/** `isValid` says that TypeScript has found no fault in it, so that a failure would go unreported. */
export function readConfigChain(configFile: string, isValid = false): ConfigChain {
  const reads = new Reads();
  try {
    const config = parseTsconfig(resolve(configFile), reads);
    const { contentMappers } = config as { contentMappers?: { extensions?: unknown }[] };
    const extensions = [contentMappers].flat().flatMap((mapper) => mapper?.extensions);
    const mappedExtensions = extensions.filter((one) => typeof one === "string");
    return { options: { ...config.compilerOptions }, mappedExtensions, files: [...reads.files] };
  } catch (error) {
    if (isValid) throw UserError.of("badEntry", (error as Error).message);
    return { options: undefined, mappedExtensions: [], files: [...reads.files] };
  }
}

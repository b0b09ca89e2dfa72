/** Which files can see which: by imports, for types or for values, and through global declarations. */
import { append } from "../../collections.js";
import type { Compiler } from "../../compiler/types.js";

interface Links {
  readonly imports: readonly string[];
  readonly isGlobal: boolean;
}

/** By the keys of files. What it learns of a file is kept until `forget`. */
export class ImportGraph {
  readonly #links = new Map<string, Links>();

  /** Without a key, forgets all. */
  forget(key?: string): void {
    if (key === undefined) this.#links.clear();
    else this.#links.delete(key);
  }

  /** The files that can see any of these, and these themselves. */
  dependentsOf(compiler: Compiler, keys: readonly string[]): Set<string> {
    const found = new Set(keys);
    if (!found.size) return found;
    const all = compiler.files().map(({ key }) => key);
    const importers = new Map<string, string[]>();
    for (const key of all) {
      for (const imported of this.#linksOf(compiler, key).imports) append(importers, imported, key);
    }
    for (const key of found) {
      if (this.#linksOf(compiler, key).isGlobal) return new Set(all);
      for (const importer of importers.get(key) ?? []) found.add(importer);
    }
    return found;
  }

  /** The other files that a file can see, by way of those that `isFollowed`. */
  dependenciesOf(compiler: Compiler, key: string, isFollowed: (key: string) => boolean): string[] {
    const globals = compiler
      .files()
      .map((file) => file.key)
      .filter((other) => isFollowed(other) && this.#linksOf(compiler, other).isGlobal);
    const found = new Set([key, ...globals]);
    for (const next of found) {
      for (const imported of this.#linksOf(compiler, next).imports) {
        if (isFollowed(imported)) found.add(imported);
      }
    }
    return [...found].slice(1);
  }

  #linksOf(compiler: Compiler, key: string): Links {
    let links = this.#links.get(key);
    if (!links) {
      this.#links.set(
        key,
        (links = { imports: compiler.importsOf(key), isGlobal: isGlobal(compiler, key) }),
      );
    }
    return links;
  }
}

/** Whether files that do not import it can see its declarations. */
export function isGlobal(compiler: Compiler, key: string): boolean {
  const file = compiler.sourceFile(key)!;
  return (
    !key.endsWith(".json") &&
    (!compiler.isModule(file) || /\bdeclare\s+(?:global|module)\b/.test(file.text))
  );
}

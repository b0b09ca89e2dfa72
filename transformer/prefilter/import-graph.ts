/** Which files can see which: by imports, for types or for values, and through global declarations. */
import { append, cached } from "../collections.js";
import { mayBeGlobal, type Specifier, type SpecifierCache } from "../compiler/specifiers.js";
import type { Compiler } from "../compiler/types.js";

/** Of one program, by the keys of its files. */
export class ImportGraph {
  #importers: Map<string, string[]> | undefined;
  #globals: string[] | undefined;
  readonly #isGlobal = new Map<string, boolean>();

  constructor(
    private readonly compiler: Compiler,
    private readonly specifiers: SpecifierCache,
  ) {}

  importersOf(key: string): readonly string[] {
    if (!this.#importers) {
      this.#importers = new Map();
      for (const { key: importer } of this.compiler.files()) {
        for (const imported of this.#importsOf(importer)) {
          append(this.#importers, imported, importer);
        }
      }
    }
    return this.#importers.get(key) ?? [];
  }

  specifiersOf(key: string): readonly Specifier[] {
    return this.specifiers.of(key, this.compiler.find(key)!.text);
  }

  /** The ways in which a file may import another. */
  formsOf(importer: string, imported?: string): Specifier["form"][] {
    const { compiler } = this;
    const paths = compiler
      .importsOf(importer)
      .filter(({ key }) => imported === undefined || key === imported)
      .map(({ specifier }) => specifier);
    return this.specifiersOf(importer)
      .filter(({ text }) => paths.includes(text))
      .map(({ form }) => form);
  }

  /** The files that can see any of these, and these themselves. */
  dependentsOf(keys: Iterable<string>): Set<string> {
    const found = new Set(keys);
    const seeds = new Set(found);
    for (const key of found) {
      if (this.isGlobal(key, !seeds.has(key))) {
        return new Set(this.compiler.files().map((file) => file.key));
      }
      for (const importer of this.importersOf(key)) found.add(importer);
    }
    return found;
  }

  /** The other files that a file can see, by way of those that `isFollowed`. For watching, so it parses none. */
  dependenciesOf(key: string, isFollowed: (key: string) => boolean): string[] {
    this.#globals ??= this.compiler
      .files()
      .filter(({ text }) => mayBeGlobal(text))
      .map((file) => file.key);
    const found = new Set([key, ...this.#globals.filter(isFollowed)]);
    for (const next of found) {
      for (const imported of this.#importsOf(next)) if (isFollowed(imported)) found.add(imported);
    }
    return [...found].slice(1);
  }

  /** Whether files that do not import it may see its declarations. An `importer` is known to import something. */
  isGlobal(key: string, isImporter = false): boolean {
    return cached(this.#isGlobal, key, () => {
      const { compiler } = this;
      if (key.endsWith(".json")) return false;
      if (this.specifiers.declaresGlobals(key, compiler.find(key)!.text)) return true;
      const isStatic =
        isImporter && this.formsOf(key).every((form) => form === "named" || form === "static");
      return !isStatic && !compiler.isModule(compiler.sourceFile(key)!);
    });
  }

  #importsOf(key: string): Set<string> {
    return new Set(this.compiler.importsOf(key).map((one) => one.key));
  }
}

/** Which files can see which: by imports, for types or for values, and through global declarations. */
import { append, cached } from "../collections.js";
import {
  isSurelyModule,
  mayBeGlobal,
  type Specifier,
  type SpecifierCache,
} from "../typescript/specifiers.js";
import type { Compiler } from "../typescript/types.js";

type Form = Specifier["form"];

/** Of one program, by the keys of its files. */
export class ImportGraph {
  #importers: Map<string, string[]> | undefined;
  #globals: string[] | undefined;
  readonly #forms = new Map<string, Map<string | undefined, Set<Form>>>();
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

  /** The ways in which a file may import another, or without one, any. */
  formsOf(importer: string, imported?: string): Form[] {
    const forms = cached(this.#forms, importer, () => {
      const targets = this.targetsOf(importer);
      const found = new Map<string | undefined, Set<Form>>();
      for (const { text, form } of this.specifiersOf(importer)) {
        for (const key of targets.has(text) ? [undefined, ...targets.get(text)!] : []) {
          cached(found, key, () => new Set<Form>()).add(form);
        }
      }
      return found;
    });
    return [...(forms.get(imported) ?? [])];
  }

  /** By specifier, the files that a file imports. One may name different files for `import` and `require`. */
  targetsOf(importer: string): Map<string, Set<string>> {
    const targets = new Map<string, Set<string>>();
    for (const { specifier, key } of this.compiler.importsOf(importer)) {
      cached(targets, specifier, () => new Set<string>()).add(key);
    }
    return targets;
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
      const { text } = compiler.find(key)!;
      if (this.specifiers.declaresGlobals(key, text)) return true;
      const isStatic =
        isImporter && this.formsOf(key).every((form) => form === "named" || form === "static");
      return !isStatic && !isSurelyModule(text) && !compiler.isModule(compiler.sourceFile(key)!);
    });
  }

  #importsOf(key: string): Set<string> {
    return new Set(this.compiler.importsOf(key).map((one) => one.key));
  }
}

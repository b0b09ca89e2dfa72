/** After edits, finds the files whose plans may differ, so that a rebuild analyzes only those. */
import { append } from "./collections.js";
import { FUNCTIONS, walk } from "./compiler/tree.js";
import type { Compiler, SourceFile } from "./compiler/types.js";

/** Follows one project from program to program. */
export class ChangeTracker {
  #texts = new Map<string, string>();
  readonly #imports = new Map<string, readonly string[]>();

  /** The keys of the files that may be planned differently than at the last call. */
  advance(compiler: Compiler): Set<string> {
    const previous = this.#texts;
    const texts = (this.#texts = new Map(compiler.files().map(({ key, text }) => [key, text])));
    const keys = [...texts.keys()];
    // A file that comes or goes can change what any import resolves to.
    if (previous.size !== texts.size || keys.some((key) => !previous.has(key))) {
      this.#imports.clear();
      return new Set(keys);
    }

    const edited = keys.filter((key) => previous.get(key) !== texts.get(key));
    const affected = new Set<string>();
    for (const key of edited) {
      this.#imports.delete(key);
      const file = compiler.sourceFile(key)!;
      const before = compiler.parse(file.fileName, previous.get(key)!);
      if (surfaceOf(compiler, before) === surfaceOf(compiler, file)) continue;
      if (
        isGlobal(compiler, file) ||
        declaresGlobals(before.text) ||
        !/\b(import|export)\b/.test(before.text)
      )
        return new Set(keys);
      affected.add(key);
    }
    if (affected.size) {
      const importers = new Map<string, string[]>();
      for (const key of keys)
        for (const imported of this.#importsOf(compiler, key)) append(importers, imported, key);
      for (const key of affected)
        for (const importer of importers.get(key) ?? []) affected.add(importer);
      if ([...affected].some((key) => isGlobal(compiler, compiler.sourceFile(key)!)))
        return new Set(keys);
    }
    return new Set([...affected, ...edited]);
  }

  /** The keys of the files that a file's plan may depend on, among those that `isWatched`. */
  dependenciesOf(compiler: Compiler, key: string, isWatched: (key: string) => boolean): string[] {
    const globals = [...this.#texts.keys()].filter(
      (other) => isWatched(other) && this.#isGlobal(compiler, other),
    );
    const found = new Set([key, ...globals]);
    for (const next of found) {
      for (const imported of this.#importsOf(compiler, next))
        if (isWatched(imported)) found.add(imported);
    }
    return [...found].slice(1);
  }

  readonly #globals = new Map<string, { text: string | undefined; isGlobal: boolean }>();

  #isGlobal(compiler: Compiler, key: string): boolean {
    const text = this.#texts.get(key);
    let known = this.#globals.get(key);
    if (!known || known.text !== text)
      this.#globals.set(
        key,
        (known = { text, isGlobal: isGlobal(compiler, compiler.sourceFile(key)!) }),
      );
    return known.isGlobal;
  }

  #importsOf(compiler: Compiler, key: string): readonly string[] {
    let imports = this.#imports.get(key);
    if (!imports) this.#imports.set(key, (imports = compiler.importsOf(key)));
    return imports;
  }
}

function declaresGlobals(text: string): boolean {
  return /\bdeclare\s+(?:global|module)\b/.test(text);
}

/** Whether files that do not import it can see its declarations. */
function isGlobal(compiler: Compiler, file: SourceFile): boolean {
  return (
    !file.fileName.endsWith(".json") && (!compiler.isModule(file) || declaresGlobals(file.text))
  );
}

/** The text without what no other file can see: the bodies of functions whose return type is written. */
function surfaceOf({ syntax }: Compiler, file: SourceFile): string {
  let surface = "";
  let at = 0;
  walk(syntax, file, (node) => {
    const { parent } = node;
    if (
      !syntax.is(parent, ...FUNCTIONS) ||
      parent.body !== node ||
      !parent.type ||
      /\.[cm]?jsx?$/.test(file.fileName)
    )
      return true;
    surface += file.text.slice(at, node.pos);
    at = node.end;
    return false;
  });
  return surface + file.text.slice(at);
}

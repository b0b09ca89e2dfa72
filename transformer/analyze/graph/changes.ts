/** After edits, finds the files whose plans may differ, so that a rebuild analyzes only those. */
import { ImportGraph, isGlobal } from "./imports.js";
import type { Pipeline } from "../../pipeline.js";

/** Follows one project from program to program. The previous program must still be open. */
export class ChangeTracker {
  readonly graph = new ImportGraph();
  #previous: Pipeline | undefined;

  /** The keys of the files that may be planned differently than at the last call. */
  advance(current: Pipeline): Set<string> {
    const previous = this.#previous;
    this.#previous = current;
    const files = current.compiler.files();
    const texts = new Map(previous?.compiler.files().map(({ key, text }) => [key, text]));
    const all = (): Set<string> => new Set(files.map(({ key }) => key));
    // A file that comes or goes can change what any import resolves to.
    if (!previous || texts.size !== files.length || files.some(({ key }) => !texts.has(key))) {
      this.graph.forget();
      return all();
    }

    const edited = files.filter(({ key, text }) => texts.get(key) !== text).map(({ key }) => key);
    for (const key of edited) this.graph.forget(key);
    const reshaped = edited.filter((key) => {
      const surface = surfaceOf(previous, key);
      return surface === undefined || surface !== surfaceOf(current, key);
    });
    if (reshaped.some((key) => isGlobal(previous.compiler, key))) return all();
    return new Set([...edited, ...this.graph.dependentsOf(current.compiler, reshaped)]);
  }
}

/** A file's declarations with their tags: if those stay the same, no other file's plan can change. */
function surfaceOf(pipeline: Pipeline, key: string): string | undefined {
  const file = pipeline.compiler.sourceFile(key)!;
  const text =
    file.isDeclarationFile || key.endsWith(".json")
      ? undefined
      : pipeline.compiler.declarationsOf(file);
  return (
    text &&
    pipeline.declarations(file.fileName, { fileName: "/surface.d.ts", text, map: undefined }).text
  );
}

/** After edits, finds the files whose plans may differ, so that a rebuild analyzes only those. */
import type { Pipeline } from "../../core/pipeline.js";

/** Follows one project from program to program. The previous program must still be open. */
export class ChangeTracker {
  #previous: Pipeline | undefined;
  /** The files whose last plans needed the checker, and so depend on the types of what they import. */
  readonly #typed = new Set<string>();

  /** The keys of the files that may be planned differently than at the last call. */
  advance(current: Pipeline): Set<string> {
    const previous = this.#previous;
    this.#previous = current;
    for (const key of previous?.analysis.typed ?? []) this.#typed.add(key);
    const files = current.compiler.files();
    const texts = new Map(previous?.compiler.files().map(({ key, text }) => [key, text]));
    // A file that comes or goes can change what any import resolves to.
    if (!previous || texts.size !== files.length || files.some(({ key }) => !texts.has(key))) {
      return new Set(files.map(({ key }) => key));
    }
    const edited = files.filter(({ key, text }) => texts.get(key) !== text).map(({ key }) => key);
    if (previous.analysis.isIdle && current.analysis.isIdle) {
      return new Set(edited);
    }

    if (previous.analysis.loggerRows.join() !== current.analysis.loggerRows.join()) {
      return new Set(texts.keys());
    }
    const [before, now] = [previous.analysis.prefilter, current.analysis.prefilter];
    if (before.signature !== now.signature) return new Set(files.map(({ key }) => key));
    // Whether a file asks about loggers depends on what it can see.
    const { hasLoggers } = current.analysis;
    if (!this.#typed.size && !hasLoggers) return new Set(edited);
    const reshaped = edited.filter((key) => {
      const readers = current.analysis.graph.dependentsOf([key]);
      const matters =
        hasLoggers || [...readers].some((other) => other !== key && this.#typed.has(other));
      if (!matters && !previous.analysis.graph.isGlobal(key)) return false;
      const surface = surfaceOf(previous, key);
      return surface === undefined || surface !== surfaceOf(current, key);
    });
    if (reshaped.some((key) => previous.analysis.graph.isGlobal(key))) return new Set(texts.keys());
    return new Set([...edited, ...current.analysis.graph.dependentsOf(reshaped)]);
  }
}

/**
 * A file's declarations with their tags: if those stay the same, no other file's plan can change.
 */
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

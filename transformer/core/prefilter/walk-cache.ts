import { cached } from "../collections.js";
import type { SourceFile } from "../typescript/types.js";

/** What walks of files have found, so that after an edit only the edited file is walked again. */
export class WalkCache {
  readonly #found = new WeakMap<SourceFile, Map<string, unknown>>();

  /** `inputs` names the walk, and has all that it depends on besides the file. */
  of<Result>(file: SourceFile, inputs: readonly unknown[], run: () => Result): Result {
    const byInputs = cached(this.#found, file, () => new Map<string, unknown>());
    return cached(byInputs, JSON.stringify(inputs), run) as Result;
  }
}

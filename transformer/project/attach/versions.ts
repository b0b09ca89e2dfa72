/**
 * Keeps incremental builds fresh. TypeScript emits a file again when its version changes, but a tag
 * behind a barrel changes only what we would do to it. So its plan becomes part of its version.
 */
import type ts from "typescript";
import type { Pipeline } from "../../core/pipeline.js";
import { versioned } from "../../core/typescript/ts5/internals.js";
import { digest } from "../files/fingerprints.js";
import { ChangeTracker } from "../sessions/change-tracker.js";
import { VERSION } from "../version.js";

const SUFFIX = /\+lazyval\.\w+$/;

interface History {
  readonly tracker: ChangeTracker;
  readonly suffixes: Map<string, string>;
}

export class Versions {
  /** A watcher keeps a project's options object until its tsconfig changes. */
  readonly #histories = new WeakMap<ts.CompilerOptions, History>();

  stamp(program: ts.Program, getPipeline: () => Pipeline): void {
    const files = program.getSourceFiles().filter(versioned);
    if (!files.length) return;
    const pipeline = getPipeline();
    const { compiler, analysis } = pipeline;
    const options = program.getCompilerOptions();
    const history = this.#histories.get(options) ?? {
      tracker: new ChangeTracker(),
      suffixes: new Map<string, string>(),
    };
    this.#histories.set(options, history);
    // A program without tags has nothing to keep track of, and starts afresh when it gains one.
    const affected = analysis.isIdle ? undefined : history.tracker.advance(pipeline);
    if (!affected) this.#histories.delete(options);

    for (const file of files) {
      const key = compiler.keyOf(file);
      if (affected?.has(key)) history.suffixes.set(key, suffixOf(pipeline, file));
      const own = versioned(file)!;
      own.version =
        own.version.replace(SUFFIX, "") + ((affected && history.suffixes.get(key)) ?? "");
    }
  }
}

function suffixOf(pipeline: Pipeline, file: ts.SourceFile): string {
  const plan = pipeline.compiler.isDependency(file)
    ? ""
    : pipeline.fingerprint(pipeline.compiler.keyOf(file));
  return plan && `+lazyval.${digest([VERSION, plan])}`;
}

/**
 * `Sources` for the thread that runs the user's program. The compiler works in another, so that the
 * program's heap, coverage and mocks are its own.
 */
import { join } from "node:path";
import { mayBeSource, slashes } from "../../core/files.js";
import { BlockingThread } from "../../project/processes/blocking-thread.js";
import type { Answer, Question } from "./compiler-thread.js";
import type { Compiled, Settings, SourceLoader } from "./sources.js";

let thread: BlockingThread<Question, Answer> | undefined;

/** Tells `node --watch` of files that it never loads. */
export function reportToWatcher(files: readonly string[]): void {
  process.send?.({ "watch:require": files });
}

export function remoteSources(settings: Settings): SourceLoader {
  function ask(about: string, ...call: Question["call"]): unknown {
    // Most modules are packages' JavaScript, and a process that loads nothing else needs no compiler.
    if (!mayBeSource(slashes(about))) return undefined;
    thread ??= new BlockingThread(join(__dirname, "supervisor.js"));
    const { value, error, unwatched } = thread.ask({ settings, call });
    if (unwatched.length) reportToWatcher(unwatched);
    if (error) throw error;
    return value;
  }
  return {
    check: (...args) => void ask(args[1], "check", args),
    resolve: (...args) => ask(args[1], "resolve", args) as string | undefined,
    compile: (path) => ask(path, "compile", [path]) as Compiled | undefined,
  };
}

/** `lazyval/plugin`, which `nest build` and `nest start` load for `"plugins": ["lazyval"]` in nest-cli.json. */
import type ts from "typescript";
import { badCompiler, UserError } from "../../core/diagnostics/problems.js";
import { findEntry, readOptions } from "../../core/options.js";
import type { TypeScript } from "../../core/typescript/ts5/internals.js";
import { attach, HostState } from "../../project/attach/attach.js";
import { warningPrinter } from "../../project/attach/diagnostics.js";
import { findTypeScript } from "../../project/compilers/installation.js";

const installation = findTypeScript(process.cwd());
if (installation.isNative) {
  throw badCompiler("Nest's plugins need TypeScript 5 or 6", true);
}
const typescript = installation.require(installation.directory) as TypeScript;
/** Nest gives a plugin no object that outlives a program. */
const state = new HostState("Nest", true);

// Nest chooses what to emit before it shows us the program, so an incremental build could skip a stale file.
const { sys } = typescript;
const { readFile } = sys;
sys.readFile = (name, encoding) =>
  name.endsWith(".tsbuildinfo") ? undefined : readFile(name, encoding);

/** For Nest to call. */
export function before(_options: unknown, given: unknown): unknown {
  const program = given as ts.Program;
  const options = readOptions(findEntry(program.getCompilerOptions().plugins));
  const pipeline = attach(
    typescript,
    program,
    undefined,
    options,
    state,
    warningPrinter(typescript, program),
  );

  // For the same reason, a watcher's first emit takes along the files that a tag elsewhere has changed.
  const stale = state.emits.takeStale(program, pipeline);
  const { emit } = program;
  program.emit = (target, write, cancellation, onlyDeclarations, ...rest) => {
    const others = target && !onlyDeclarations ? stale.splice(0) : [];
    for (const file of others) emit(file, undefined, cancellation, false, ...rest);
    return emit(target, write, cancellation, onlyDeclarations, ...rest);
  };

  const check: ts.TransformerFactory<ts.SourceFile> = () => (file) => {
    if (state.emits.depth) return file;
    throw UserError.of(
      "foreignSource",
      "Nest is not building with tsc",
      "Take lazyval out of nest-cli.json, and add lazyval/webpack or lazyval/rspack to the bundler's config",
    );
  };
  return check;
}

/** The program transformer that ts-patch calls. */
import type ts from "typescript";
import { UserError } from "../../core/diagnostics/problems.js";
import { type Entry, findEntry, type Options, readOptions } from "../../core/options.js";
import { candidatePattern } from "../../core/tags/mentions.js";
import { assertSupported } from "../../core/typescript/settings.js";
import {
  importSpecifiersOf,
  type TypeScript,
  versioned,
} from "../../core/typescript/ts5/internals.js";
import { attach, type HostState } from "../../project/attach/attach.js";
import { toDiagnostic, warningPrinter } from "../../project/attach/diagnostics.js";
import { refusalFor } from "./refusals.js";

export function transformProgram(
  ts: TypeScript,
  program: ts.Program,
  host: ts.CompilerHost | undefined,
  entry: Entry | undefined,
  state: HostState,
): void {
  assertSupported(ts.version);
  const alone = transpiledFile(program);
  if (!alone) {
    const options = optionsFor(ts, program, entry);
    const pipeline = attach(ts, program, host, options, state, warningPrinter(ts, program), {
      refusal: refusalFor(program),
    });
    if (host && isFollowedByAnother(program)) refuseOtherEmits(host, state);
    // ts-loader emits a file again only if webpack sees it change, so each stale file gets a new modification time.
    if (!program.getSourceFiles().some(versioned)) {
      const now = new Date();
      for (const { fileName } of state.emits.takeStale(program, pipeline)) {
        ts.sys.setModifiedTime?.(fileName, now);
      }
    }
  }
  // Thrown, because a transpiler's caller may never look at errors, and would run whatever comes out.
  else if (importSpecifiersOf(alone).length || candidatePattern().test(alone.text)) {
    throw UserError.of("transpileOnly");
  }
}

function isFollowedByAnother(program: ts.Program): boolean {
  const plugins = (program.getCompilerOptions().plugins ?? []) as unknown as Entry[];
  return plugins
    .slice(plugins.indexOf(findEntry(plugins)!) + 1)
    .some((other) => other.transformProgram);
}

/** A later program transformer may return a program that we never see. */
function refuseOtherEmits(host: ts.CompilerHost, state: HostState): void {
  const { writeFile } = host;
  host.writeFile = (...args) => {
    const [, , , , sources] = args;
    if (state.emits.depth || !sources) return writeFile(...args);
    throw UserError.of(
      "foreignSource",
      "A later program transformer has replaced the program",
      'Put lazyval\'s entry last under "plugins"',
    );
  };
}

/** The one file of a program that `transpileModule` made, which can see no other. */
function transpiledFile(program: ts.Program): ts.SourceFile | undefined {
  const { noResolve, noLib } = program.getCompilerOptions();
  const [name, other] = program.getRootFileNames();
  return noResolve && noLib && name && !other ? program.getSourceFile(name) : undefined;
}

/** A mistake is reported among the errors in the options, not thrown, so that a watcher outlives it. */
function optionsFor(ts: TypeScript, program: ts.Program, entry: Entry | undefined): Options {
  try {
    return readOptions(entry);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const { getOptionsDiagnostics } = program;
    program.getOptionsDiagnostics = (...args) => [
      toDiagnostic(ts, error.reason),
      ...getOptionsDiagnostics(...args),
    ];
    return readOptions(undefined);
  }
}

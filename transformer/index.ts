/**
 * The package's main module, which both tsserver and ts-patch load. tsserver ignores `exports` and
 * default exports, so it is one function that tells its callers apart by their arguments.
 */
import type ts from "typescript";
import { UserError } from "./core/diagnostics/problems.js";
import type { Entry } from "./core/options.js";
import type { TypeScript } from "./core/typescript/ts5/internals.js";
import { transformProgram } from "./hosts/tsc/plugin.js";
import { HostState } from "./project/attach/attach.js";

/** ts-patch gives a plugin no object that outlives a program, so a watcher's memory is the module's. */
const state = new HostState(
  "ts-patch",
  /[\\/]_?tsp?c(?:\.js)?$/.test(require.main?.filename ?? ""),
);

/** For TypeScript's tools to call. Name it under `plugins` in tsconfig.json. */
function lazyval(...args: unknown[]): unknown {
  const [first, host, entry, extras] = args as [
    (ts.Program & { typescript?: TypeScript }) | undefined,
    ts.CompilerHost | undefined,
    Entry,
    { ts?: TypeScript } | undefined,
  ];
  if (first?.typescript) {
    const { editorPlugin } =
      require("./hosts/editor/plugin.js") as typeof import("./hosts/editor/plugin.js");
    return editorPlugin(first.typescript);
  }
  if (!first || !extras?.ts) throw UserError.of("badEntry", 'it lacks "transformProgram": true');
  transformProgram(extras.ts, first, host, entry, state);
  return first;
}

export = lazyval;

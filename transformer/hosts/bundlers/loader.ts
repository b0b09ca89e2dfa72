/** A loader for webpack, Rspack and Turbopack. It lowers, and leaves the types for the next one. */
import "../../service/compile-cache.js";
import { normalize } from "node:path";
import { slashes } from "../../compiler/text.js";
import type { SourceMap } from "../../emit/pieces.js";
import { SHIM, shimFor } from "../../service/shims.js";
import { checkOptions, type PluginOptions } from "./options.js";
import { bundleFor, webpackHost } from "./shared-bundles.js";

const TURBOPACK = { name: "Turbopack", loadsBy: () => undefined };

interface Context {
  readonly resourcePath: string;
  readonly resourceQuery?: string;
  readonly _module?: { readonly type?: string };
  readonly _compiler?: { readonly webpack?: unknown };
  /** `run` only keeps a cache from serving `lazyval doctor`. */
  getOptions(): PluginOptions & { run?: string };
  addDependency(file: string): void;
  addMissingDependency?(file: string): void;
  emitWarning(warning: Error): void;
  callback(error: null, code: string, map?: unknown): void;
}

function lazyval(this: unknown, code: string, map?: unknown): void {
  const context = this as Context;
  if (SHIM.test(context.resourceQuery ?? "")) {
    return context.callback(null, shimFor(context.resourceQuery!));
  }
  const { run: _, ...options } = context.getOptions();
  const bundle = bundleFor(
    checkOptions(options).tsconfig,
    context._compiler?.webpack ? webpackHost(context._compiler) : TURBOPACK,
  );
  const module = {
    fileName: slashes(context.resourcePath),
    query: context.resourceQuery ?? "",
    isOnDisk: true,
  };
  const session = context._module?.type?.startsWith("asset") ? undefined : bundle.sessionOf(module);
  if (!session) return context.callback(null, code, map);

  // A loader is not told when a build starts, so it looks at what each file depends on.
  const { fileName } = module;
  const before = session.pipeline;
  let inputs = session.inputsOf(fileName);
  session.refresh([...inputs.files, ...inputs.absent]);
  if (session.pipeline !== before) {
    session.refresh();
    inputs = session.inputsOf(fileName);
  }
  for (const file of inputs.files) context.addDependency(normalize(file));
  for (const file of inputs.absent) context.addMissingDependency?.(normalize(file));

  const warn = (text: string): void =>
    context.emitWarning(Object.assign(new Error(text), { stack: "" }));
  const lowered = bundle.lower(session, module, code, warn);
  context.callback(
    null,
    lowered?.code ?? code,
    lowered ? (lowered.map() satisfies SourceMap) : map,
  );
}

export = lazyval;

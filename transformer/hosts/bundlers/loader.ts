/** A loader for webpack, Rspack and Turbopack. It lowers, and leaves the types for the next one. */
import "../../project/processes/compile-cache.js";
import { dirname, normalize } from "node:path";
import { problem } from "../../core/diagnostics/problems.js";
import { isInPackage, slashes } from "../../core/files.js";
import { type Bundle, isAsset } from "../../project/bundles/bundle.js";
import { checkOptions, type PluginOptions } from "../../project/bundles/plugin-options.js";
import {
  bundleFor,
  type WebpackCompiler,
  webpackHost,
} from "../../project/bundles/shared-bundles.js";
import { SHIM, shimFor } from "../../project/lazy-imports/import-modules.js";
import { importsIn } from "../../project/sessions/resolution-check.js";
import { type Session, throwIfAny } from "../../project/sessions/session.js";
import { type ChainContext, prepareTsLoader } from "./ts-loader.js";
import { checkModules, type Compilation, hasPlugin } from "./webpack-modules.js";

const TURBOPACK = { name: "Turbopack", loadsBy: () => undefined };

interface Context extends ChainContext {
  readonly resourcePath: string;
  readonly resourceQuery?: string;
  readonly _module?: { readonly type?: string };
  readonly _compiler?: WebpackCompiler & { readonly webpack?: unknown };
  readonly _compilation?: Compilation;
  cacheable(isCacheable: boolean): void;
  /** `run` only keeps a cache from serving `lazyval doctor`. */
  getOptions(): PluginOptions & { run?: string };
  addDependency(file: string): void;
  addMissingDependency?(file: string): void;
  emitWarning(warning: Error): void;
  getResolve(options: object): (folder: string, specifier: string) => Promise<string | false>;
  async(): (error: unknown, code?: string, map?: unknown) => void;
}

type Result = [code: string, map?: unknown];

function lazyval(this: unknown, code: string, map?: unknown): void {
  const context = this as Context;
  const done = context.async();
  load(context, code, map).then((result) => done(null, ...result), done);
}

async function load(context: Context, code: string, map: unknown): Promise<Result> {
  if (SHIM.test(context.resourceQuery ?? "")) return [shimFor(context.resourceQuery!)];
  const { run: _, ...options } = context.getOptions();
  const compiler = context._compiler?.webpack ? context._compiler : undefined;
  const bundle = bundleFor(
    checkOptions(options).tsconfig,
    compiler ? webpackHost(compiler) : TURBOPACK,
  );
  const module = {
    fileName: slashes(context.resourcePath),
    query: context.resourceQuery ?? "",
    isOnDisk: true,
  };
  if (context._module?.type?.startsWith("asset") || isAsset(module)) return [code, map];
  const { fileName } = module;
  const session = bundle.sessionOf(module);
  if (session) watch(context, session, fileName);
  else if (!compiler) {
    // Turbopack gives us all JavaScript, and no list of its modules.
    const foreign = bundle.foreign(module, code);
    for (const source of foreign?.imports ?? []) watch(context, foreign!.session, source);
    foreign?.refuseReads();
  }
  await checkImports(context, bundle, fileName, code);
  if (!session) return [code, map];

  const warn = (text: string): void =>
    context.emitWarning(Object.assign(new Error(text), { stack: "" }));
  const lowered = bundle.lower(session, module, code, warn);
  if (compiler && lowered) checkReaders(context, bundle, session, fileName);
  if (compiler) await prepareTsLoader(context, code, !!lowered);
  return lowered ? [lowered.code, lowered.map()] : [code, map];
}

/** A loader is not told when a build starts, so it looks at what each file depends on. */
function watch(context: Context, session: Session, fileName: string): void {
  const before = session.pipeline;
  let inputs = session.inputsOf(fileName);
  session.refresh([...inputs.files, ...inputs.absent]);
  if (session.pipeline !== before) {
    session.refresh();
    inputs = session.inputsOf(fileName);
  }
  for (const file of inputs.files) context.addDependency(normalize(file));
  for (const file of inputs.absent) context.addMissingDependency?.(normalize(file));
}

/** Without the plugin, nothing else would look for the uncompiled readers of a tagged export. */
function checkReaders(context: Context, bundle: Bundle, session: Session, fileName: string): void {
  const { _compilation: compilation, _compiler: compiler } = context;
  const file = session.parse(fileName);
  const exported = session.pipeline
    .plan(file)
    .sites.constants.find((one) => one.exported.length && one.statement.parent === file);
  if (!exported || (compilation && hasPlugin(compilation))) return;
  // Rspack ignores a hook that is tapped this late, and a loader in another thread has none.
  if (!compilation?.hooks || "rspack" in compiler!) {
    const fix = "Put lazyval/webpack or lazyval/rspack among the plugins, in its place";
    throwIfAny(file, [
      problem(exported.tag.span, "unfitHost", "lazyval/loader alone", "a tagged export", fix),
    ]);
  }
  checkModules(compilation!, bundle, "loader");
  // So that the next build looks too.
  context.cacheable(false);
}

function checkImports(
  context: Context,
  bundle: Bundle,
  fileName: string,
  code: string,
): Promise<void> {
  const { resolution } = bundle;
  const resolve = context.getResolve({ dependencyType: "esm" });
  const imports = isInPackage(fileName)
    ? []
    : [...importsIn(fileName, code), ...resolution.unresolvedAround(fileName)];
  return resolution.checkAll(imports, async ({ specifier, importer }) => {
    const target = slashes((await resolve(normalize(dirname(importer)), specifier)) || "");
    // If it gains a tag, this file has to be looked at again.
    const session = resolution.mayBeUnseen(importer, target) && bundle.sessionFor(target);
    if (session) watch(context, session, target);
    return target;
  });
}

export = lazyval;

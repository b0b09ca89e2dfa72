/** esbuild gives each file to one plugin only, so we take just those that need lowering. */
import "../../project/processes/compile-cache.js";
import { basename, dirname, relative, resolve } from "node:path";
import { cached } from "../../core/collections.js";
import { UserError } from "../../core/diagnostics/problems.js";
import { isInPackage, isJavaScriptName, readSource, slashes } from "../../core/files.js";
import { Bundle, type Module, moduleOf } from "../../project/bundles/bundle.js";
import {
  checkOptions,
  type EsbuildPlugin,
  type PluginOptions,
} from "../../project/bundles/plugin-options.js";
import { readComponent } from "../../project/components/component.js";
import { hasScripts } from "../../project/components/scripts.js";
import { SHIM, shimFor, specifierIn } from "../../project/lazy-imports/import-modules.js";
import { profiledBuild } from "../../project/profiling/request.js";
import type { HostImport } from "../../project/sessions/resolution-check.js";
import { withInlineMap } from "../../project/sessions/to-javascript.js";
import { EsbuildOutput } from "./esbuild-output.js";
import { setUpProfiled } from "./esbuild-profile.js";
import { type Build, CODE, loaderOf, type Message, type Metafile } from "./esbuild-types.js";

/** tsup sets up one plugin for each of its formats. They share the analysis, and differ only in how they load a module. */
class Builds {
  /** That of the build which is calling. */
  output!: EsbuildOutput;
  /** Those that are under way, and those that are not disposed of. */
  readonly running = new Set<EsbuildOutput>();
  readonly open = new Set<EsbuildOutput>();
  readonly bundle: Bundle;

  constructor(tsconfig: string | undefined) {
    this.bundle = new Bundle(tsconfig, {
      name: "esbuild",
      eagerCase: "without `bundle` and for ESM that it does not write to disk for Node",
      loadsBy: () => this.output.loadsBy(),
      defersPackages: () => this.output.defersPackages(),
    });
  }
}

function setUp(build: Build, options: PluginOptions, all: Map<string | undefined, Builds>): void {
  const { absWorkingDir = "", tsconfig: theirs, bundle: isBundled } = build.initialOptions;
  const tsconfig = options.tsconfig ?? (theirs && resolve(absWorkingDir, theirs));
  const builds = cached(all, tsconfig, () => new Builds(tsconfig));
  const profile = isBundled && profiledBuild(builds.bundle);
  if (profile) setUpProfiled(build, profile, (ours) => addHooks(ours, builds));
  else addHooks(build, builds);
}

function addHooks(build: Build, builds: Builds): void {
  const { bundle, running, open } = builds;
  const output = new EsbuildOutput(build);
  open.add(output);
  const { initialOptions: settings } = build;
  const { absWorkingDir = "", plugins = [] } = settings;
  const seen = new Set<string>();
  /** Those of them that are ours to compile. */
  const sources = new Set<string>();
  const isLast = plugins.at(-1)?.name === "lazyval";
  const watched = new WeakSet<object>();
  const moduleAt = (path: string, query = ""): Module => ({
    fileName: slashes(path),
    query,
    isOnDisk: true,
  });

  build.onStart(() => {
    seen.clear();
    sources.clear();
    bundle.refresh(undefined, !running.size);
    running.add(output);
  });
  build.onLoad(CODE, (args) => {
    builds.output = output;
    const module = moduleAt(args.path, args.suffix);
    const { fileName } = module;
    if (SHIM.test(args.suffix)) return { contents: shimFor(args.suffix), loader: "js" };
    seen.add(fileName);
    const loader = loaderOf(build, fileName);
    if (args.with?.type || !loader) return undefined;
    let watchFiles = (): string[] => [];
    try {
      const session = bundle.sessionOf(module);
      if (!session) return void refuseReads(bundle, module);
      session.find(fileName);
      sources.add(fileName);
      watchFiles = () => {
        // Every file is loaded again at each rebuild, so one list serves them all.
        const isNew = !watched.has(session.pipeline);
        watched.add(session.pipeline);
        return isNew ? Object.values(session.inputsOf()).flat() : [];
      };
      const warnings: { text: string }[] = [];
      const lowered = session.lower(fileName, (text) => warnings.push({ text }));
      // Returning anything, even without contents, hides the file from later plugins.
      if (!lowered && !isLast) return void warnings.forEach(({ text }) => console.warn(text));
      if (!lowered) return { warnings, watchFiles: watchFiles() };
      const contents = settings.sourcemap
        ? withInlineMap(lowered.code, { ...lowered.map(), sources: [basename(fileName)] })
        : lowered.code;
      return { contents, loader, warnings, watchFiles: watchFiles() };
    } catch (error) {
      return { errors: [toMessage(error)], watchFiles: watchFiles() };
    }
  });

  settings.metafile = true;
  build.onEnd(async ({ metafile, outputFiles }) => {
    running.delete(output);
    builds.output = output;
    try {
      for (const [path, { imports }] of Object.entries(metafile?.inputs ?? {})) {
        const { fileName, isOnDisk, query } = moduleOf(resolve(absWorkingDir, path));
        if (!isOnDisk) continue;
        if (!seen.has(fileName) && !query) refuseIfConcerned(bundle, moduleAt(fileName));
        for (const { path: target, original: specifier, external } of imports) {
          if (!specifier || external) continue;
          bundle.resolution.check(
            { importer: fileName, specifier },
            resolve(absWorkingDir, target),
          );
        }
      }
      const unresolved = [...sources].flatMap((fileName) =>
        bundle.resolution.unresolvedAround(fileName),
      );
      await bundle.resolution.checkAll(settings.bundle ? unresolved : [], async (one) => {
        const found = await resolveImport(build, one);
        return found.external ? undefined : found.path;
      });
      if (!metafile) return {};
      builds.output = output;
      output.finish(bundle, metafile, outputFiles);
      return { errors: await awaitsBehindLazyImports(build, metafile) };
    } catch (error) {
      return { errors: [toMessage(error)] };
    }
  });
  build.onDispose(() => {
    open.delete(output);
    if (!open.size) bundle.close();
  });
}

function resolveImport(
  build: Build,
  { importer, specifier }: HostImport,
): ReturnType<Build["resolve"]> {
  return build.resolve(specifier, {
    kind: "import-statement",
    importer,
    resolveDir: dirname(importer),
  });
}

/** esbuild would start such a module and go on, so that a read finds nothing yet. */
async function awaitsBehindLazyImports(build: Build, { inputs }: Metafile): Promise<Message[]> {
  const pathOf = (id: string): Module =>
    moduleOf(resolve(build.initialOptions.absWorkingDir ?? "", id));
  const messages: Message[] = [];
  const seen = new Set<string>();
  for (const shim of Object.keys(inputs).filter((id) => SHIM.test(id))) {
    const reached = new Set([shim]);
    for (const id of reached) {
      for (const { path, kind } of inputs[id]!.imports) {
        if (kind === "import-statement" && inputs[path] && !seen.has(path)) reached.add(path);
      }
      seen.add(id);
      const { fileName, query } = pathOf(id);
      const loader = /\.[cm]?([jt]sx?)$/.exec(fileName)?.[1];
      const code = loader && !query ? (readSource(fileName) ?? "") : "";
      if (!/\bawait\b/.test(code)) continue;
      const options = {
        loader,
        sourcefile: id,
        supported: { "top-level-await": false },
        logLevel: "silent",
      };
      const errors = await build.esbuild.transform(code, options).then(
        () => [],
        (failure: { errors?: Message[] }) => failure.errors ?? [],
      );
      const location = errors.find(({ text }) => text.includes("Top-level await"))?.location;
      if (!location) continue;
      const { message } = UserError.of(
        "badImport",
        `'${specifierIn(shim)}' in ${relative("", pathOf(shim).fileName)} leads to this top-level await`,
        "Remove the tag, or call import() in a @lazy function",
      );
      messages.push({ text: message, location });
    }
  }
  return messages;
}

/** For a file that another plugin has loaded. */
function refuseIfConcerned(bundle: Bundle, module: Module): void {
  const { fileName } = module;
  const isCode = /\.[cm]?[jt]sx?$/.test(fileName) || hasScripts(fileName);
  if (!isCode || readSource(fileName) === undefined) return;
  const session = bundle.sessionOf(module);
  if (!session) return refuseReads(bundle, module);
  if (!session.lower(fileName, () => {})) return;
  throw UserError.of(
    "foreignSource",
    `Another plugin loaded ${fileName} before lazyval saw it`,
    "Put lazyval() first among the plugins",
  );
}

function refuseReads(bundle: Bundle, module: Module): void {
  const { fileName } = module;
  const isComponent = hasScripts(fileName);
  if (isInPackage(fileName) || !(isComponent || isJavaScriptName(fileName))) return;
  const source = readSource(fileName) ?? "";
  bundle
    .foreign(module, isComponent ? readComponent(fileName, source).text : source)
    ?.refuseReads(isComponent);
}

function toMessage(error: unknown): { text: string } {
  if (error instanceof UserError) return { text: error.message };
  throw error;
}

function lazyval(options?: PluginOptions): EsbuildPlugin {
  const checked = checkOptions(options);
  const all = new Map<string | undefined, Builds>();
  return { name: "lazyval", setup: (build) => setUp(build as Build, checked, all) };
}
lazyval.default = lazyval;

export = lazyval;

/** The plugin for Vite's dev server, its builds, and Vitest. */
import "../../project/processes/compile-cache.js";
import { isInPackage } from "../../core/files.js";
import { Bundle, type Host, isAsset, moduleOf } from "../../project/bundles/bundle.js";
import {
  checkOptions,
  type PluginOptions,
  type RollupPlugin,
} from "../../project/bundles/plugin-options.js";
import {
  COMPONENT,
  lowerComponent,
  readComponent,
  supplyComponents,
} from "../../project/components/component.js";
import type { Session } from "../../project/sessions/session.js";
import { VERSION } from "../../project/version.js";
import { DevServer, type Watcher } from "./dev-server.js";
import { RolldownOutput } from "./rolldown-output.js";
import {
  Builder,
  checkParsed,
  type Context,
  type Parsed,
  SCRIPT,
  shimHooks,
  type Transformed,
} from "./rollup-like.js";

type DefineKey = (key: (file: { id: string; sourceCode: string }) => false | undefined) => void;

interface Vitest {
  readonly vitest: { readonly config: { readonly coverage: { readonly enabled: boolean } } };
  readonly defineCacheKeyGenerator?: DefineKey;
  /** Its name in Vitest 4. */
  readonly experimental_defineCacheKeyGenerator?: DefineKey;
}

function lazyval(options?: PluginOptions): RollupPlugin {
  let canDefer = false;
  let isVitest = false;
  const output = new RolldownOutput();
  const host: Host = {
    name: "Vite",
    eagerCase: "unless it bundles with Rolldown",
    loadsBy: () => (canDefer && output.loadsBy() === "shim" ? "shim" : undefined),
    defersPackages: () => output.defersPackages,
    compilesComponents: true,
    // So that an automock sees the values of tagged exports.
    exportsObject: () => (isVitest ? "__vite_ssr_exports__" : undefined),
  };
  const builder = new Builder(new Bundle(checkOptions(options).tsconfig, host));
  const before = { ...sourcePlugin(builder), ...shimHooks(builder, output) };
  const after = outputPlugin(builder);
  const plugin = {
    ...before,
    config(
      this: { meta?: { rolldownVersion?: string } } | undefined,
      _: unknown,
      { command }: { command: string },
    ): object {
      canDefer = command === "build" && !!this?.meta?.rolldownVersion;
      // Workers are built, and packages bundled ahead, without the plugins of the main build.
      const optimizeDeps = this?.meta?.rolldownVersion
        ? { rolldownOptions: { plugins: [{ ...before, name: `lazyval@${VERSION}` }] } }
        : {
            esbuildOptions: {
              plugins: [(require("./esbuild.js") as typeof import("./esbuild.js"))(options)],
            },
          };
      return {
        optimizeDeps,
        worker: { plugins: () => [before, after, importsPlugin(builder, false)] },
      };
    },
    configResolved({ plugins, command }: { plugins: RollupPlugin[]; command: string }): void {
      // Merged configs may each bring the plugin.
      if (plugins.some((other) => other !== after && other.name === after.name)) {
        plugins.splice(
          plugins.findLastIndex(({ name }) => name === before.name),
          1,
        );
        return;
      }
      // `lazyval()` returns one plugin, so the others are added here, before imports are rewritten.
      const end = plugins.findIndex(({ name }) =>
        /^vite:(?:build-)?import-analysis|import-analysis-build/.test(name),
      );
      plugins.splice(
        end < 0 ? plugins.length : end,
        0,
        after,
        importsPlugin(builder, command === "serve"),
      );
    },
    configureServer({ watcher }: { watcher: Watcher }): void {
      builder.server = new DevServer(builder.bundle, watcher);
    },
    configureVitest(context: Vitest): void {
      isVitest = true;
      builder.measuresCoverage = () => context.vitest.config.coverage.enabled;
      // Vitest's cache goes by a file's own text, and would miss a tag that changes in another.
      const defineKey =
        context.defineCacheKeyGenerator ?? context.experimental_defineCacheKeyGenerator;
      defineKey?.(({ id, sourceCode }) =>
        builder.isSelfContained(id, sourceCode) ? undefined : false,
      );
    },
    buildStart: () => builder.start(),
    watchChange: (id: string, { event }: { event: string }) =>
      builder.server?.changed(id, event === "create"),
    closeBundle(this: Context): void {
      if (builder.server || !this.meta.watchMode) builder.bundle.close();
    },
  };
  return plugin;
}

/** Runs first, on what the user wrote. */
function sourcePlugin(builder: Builder): RollupPlugin {
  const supplied = new WeakSet<Session>();
  function handler(this: Context, code: string, id: string): Transformed {
    builder.server?.catchUp();
    const module = moduleOf(id);
    const { fileName } = module;
    if (!COMPONENT.test(fileName)) {
      return SCRIPT.test(id) ? builder.transform(this, id, code) : undefined;
    }
    if (
      !module.isOnDisk ||
      isInPackage(fileName) ||
      isAsset(module) ||
      /[?&]type=/.test(module.query)
    ) {
      return undefined;
    }
    const session = builder.bundle.ownerOf(fileName);
    if (!supplied.has(session)) supplyComponents(session);
    supplied.add(session);
    try {
      return lowerComponent(session, fileName, code, (text) => this.warn(text));
    } finally {
      builder.watch(this, session, [readComponent(fileName, code).standIn]);
    }
  }
  const plugin = {
    name: "lazyval",
    enforce: "pre",
    transform: { filter: { id: /\.(?:[cm]?[jt]sx?|vue|svelte)(?:[?&]|$)/ }, handler },
  };
  return plugin;
}

/** Runs last, on the JavaScript that other plugins have made of other kinds of file. */
function outputPlugin(builder: Builder): RollupPlugin {
  function handler(this: Context, code: string, id: string): Transformed {
    builder.server?.catchUp();
    const foreign = builder.foreign(this, id, code);
    if (!foreign) return undefined;
    builder.server?.follow(id, foreign);
    if (!COMPONENT.test(foreign.fileName)) return void foreign.refuseReads();
    const lowered = foreign.lower();
    return lowered && { code: lowered.code, map: { ...lowered.map(), sources: [id] } };
  }
  const filter = { id: { exclude: [/\/node_modules\//, /^[^?]*\.[cm]?tsx?$/] } };
  const plugin = { name: "lazyval:output", enforce: "post", transform: { filter, handler } };
  return plugin;
}
/** Compares Vite's resolution with ours. A server resolves a module's imports only after the last plugin. */
function importsPlugin(builder: Builder, isServer: boolean): RollupPlugin {
  const name = "lazyval:imports";
  const inBuild = {
    name,
    moduleParsed(this: Context, info: Parsed): Promise<void> {
      return checkParsed(builder, this, info);
    },
  };
  const inServer = {
    name,
    transform(this: Context, code: string, id: string): Promise<void> {
      return builder.checkImports(this, id, () => code);
    },
  };
  return isServer ? inServer : inBuild;
}

lazyval.default = lazyval;

export = lazyval;

/** The plugin for webpack and Rspack: adds the loader, and looks at the modules that it does not get. */
import "../../project/processes/compile-cache.js";
import { resolve } from "node:path";
import {
  checkOptions,
  loaderOptions,
  type PluginOptions,
  type WebpackPlugin,
} from "../../project/bundles/plugin-options.js";
import { bundleFor, webpackHost } from "../../project/bundles/shared-bundles.js";
import { SHIM, specifierIn } from "../../project/lazy-imports/import-modules.js";
import { isObserved } from "../../project/reports/compile-log.js";
import { eagerNotice } from "../../project/reports/notices.js";
import { type BuiltModule, checkModules, type Compilation, type Hook } from "./webpack-modules.js";

interface Rule {
  readonly use?: readonly { loader?: string }[];
  readonly [key: string]: unknown;
}

interface Compiler {
  readonly options: {
    readonly module: { readonly rules: (Rule | undefined)[] };
    cache?: unknown;
    readonly output: { strictModuleErrorHandling?: boolean };
  };
  readonly hooks: {
    readonly thisCompilation: Hook<Compilation>;
  };
}

/** Whether a lazy import names an external that becomes an `import` at the top of the bundle. */
function hoistsLazyImport(modules: readonly BuiltModule[]): boolean {
  const lazy = new Set(
    modules.flatMap(({ resource = "" }) => (SHIM.test(resource) ? [specifierIn(resource)] : [])),
  );
  return modules.some(
    (module) => lazy.has(module.userRequest!) && module.identifier().startsWith("external module"),
  );
}

function apply(compiler: Compiler, tsconfig: string | undefined): void {
  const { options, hooks } = compiler;
  const loader = require.resolve("./loader.js");
  // Merged configs may each bring the plugin.
  if (options.module.rules.some((rule) => rule?.use?.[0]?.loader === loader)) return;
  // webpack's cache does not go by a loader's options, and would keep `doctor` from seeing any work.
  if (isObserved()) options.cache = false;
  const use = [{ loader, options: loaderOptions(tsconfig) }];
  options.module.rules.push(
    { enforce: "pre", test: /\.[cm]?tsx?$/, use },
    { enforce: "pre", test: /\.[cm]?jsx?$/, exclude: /[\\/]node_modules[\\/]/, use },
  );
  // Otherwise a module that threw stays in the cache, and a second read gets the half that ran.
  options.output.strictModuleErrorHandling ??= true;
  const notice = eagerNotice("webpack, with an external module in ESM output,");
  hooks.thisCompilation.tap("lazyval", (compilation) => {
    checkModules(compilation, bundleFor(tsconfig, webpackHost(compiler)), "plugin");
    compilation.hooks.finishModules.tap("lazyval", (modules) => {
      if (hoistsLazyImport([...modules])) notice();
    });
  });
}

function lazyval(options?: PluginOptions): WebpackPlugin {
  const { tsconfig } = checkOptions(options);
  return { apply: (compiler) => apply(compiler as Compiler, tsconfig && resolve(tsconfig)) };
}
lazyval.default = lazyval;

export = lazyval;

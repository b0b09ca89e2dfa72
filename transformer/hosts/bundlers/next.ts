/** Wraps a Next.js config, for Turbopack and for webpack. */
import "../../project/processes/compile-cache.js";
import { resolve } from "node:path";
import {
  checkOptions,
  loaderOptions,
  type PluginOptions,
} from "../../project/bundles/plugin-options.js";
import plugin from "./webpack.js";

interface WebpackConfig {
  plugins: unknown[];
}

interface NextConfig {
  readonly turbopack?: { readonly rules?: object };
  readonly webpack?: ((config: WebpackConfig, context: unknown) => WebpackConfig) | null;
}

function wrap(config: NextConfig, { tsconfig }: PluginOptions): NextConfig {
  const loaders = [
    {
      loader: require.resolve("./loader.js"),
      options: loaderOptions(tsconfig && resolve(tsconfig)),
    },
  ];
  const { version } = require(
    require.resolve("next/package.json", { paths: [process.cwd(), __dirname] }),
  ) as { version: string };
  const outsidePackages =
    parseInt(version) < 16
      ? { foreign: false, default: { loaders } }
      : { condition: { not: "foreign" }, loaders };
  return {
    ...config,
    turbopack: {
      ...config.turbopack,
      rules: {
        "*.{ts,tsx,mts,cts}": { loaders },
        "*.{js,jsx,mjs,cjs}": outsidePackages,
        ...config.turbopack?.rules,
      },
    },
    webpack(given, context) {
      const result = config.webpack?.(given, context) ?? given;
      result.plugins.push(plugin(tsconfig ? { tsconfig } : {}));
      return result;
    },
  };
}

/** Takes a config in any of Next's forms: an object, a promise of one, or a function that gives either. */
function withLazyval<Config extends object>(
  config: Config = {} as Config,
  options?: PluginOptions,
): Config {
  const checked = checkOptions(options);
  if (typeof config === "function") {
    return (async (...args: unknown[]) =>
      wrap(await (config as (...given: unknown[]) => NextConfig)(...args), checked)) as Config;
  }
  if (config instanceof Promise) return config.then((value) => wrap(value, checked)) as Config;
  return wrap(config, checked) as Config;
}
withLazyval.default = withLazyval;

export = withLazyval;

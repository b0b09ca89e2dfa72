/** For a config that a preset or a function makes, and that so has no list to write the plugin into. */
import type { PluginOptions } from "../../project/bundles/plugin-options.js";

export type AddTo = <Config>(config: Config, options?: PluginOptions) => Config;

/** The result takes a config in any form: an object, a list, a promise, or a function that gives one of those. */
export function adderOf(plugin: (options?: PluginOptions) => object): AddTo {
  function addTo(config: unknown, options?: PluginOptions): unknown {
    const within = (inner: unknown): unknown => addTo(inner, options);
    if (typeof config === "function") return (...args: unknown[]) => within(config(...args));
    if (config instanceof Promise) return config.then(within);
    if (Array.isArray(config)) return config.map(within);
    if (!config) return config;
    const { plugins = [] } = config as { plugins?: unknown };
    return { ...config, plugins: [plugin(options), plugins].flat() };
  }
  return addTo as AddTo;
}

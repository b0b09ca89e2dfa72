import type { PluginOptions, RollupPlugin } from "./options.js";
import { plugin } from "./plugin.js";

function lazyval(options?: PluginOptions): RollupPlugin {
  return plugin.vite(options) as RollupPlugin;
}
lazyval.default = lazyval;

export = lazyval;

import type { PluginOptions, EsbuildPlugin } from "./options.js";
import { plugin } from "./plugin.js";

function lazyval(options?: PluginOptions): EsbuildPlugin {
  return plugin.esbuild(options) as EsbuildPlugin;
}
lazyval.default = lazyval;

export = lazyval;

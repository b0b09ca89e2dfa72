import type { PluginOptions, WebpackPlugin } from "./options.js";
import { plugin } from "./plugin.js";

function lazyval(options?: PluginOptions): WebpackPlugin {
  return plugin.webpack(options) as WebpackPlugin;
}
lazyval.default = lazyval;

export = lazyval;

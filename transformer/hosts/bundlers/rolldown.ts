import { Bundle } from "../../project/bundles/bundle.js";
import {
  checkOptions,
  type PluginOptions,
  type RollupPlugin,
} from "../../project/bundles/plugin-options.js";
import { profiledBuild } from "../../project/profiling/request.js";
import { adderOf } from "./add-to.js";
import { RolldownOutput } from "./rolldown-output.js";
import { profiled } from "./rolldown-profile.js";
import { Builder, rolldownPlugin } from "./rollup-like.js";

function lazyval(options?: PluginOptions): RollupPlugin {
  const output = new RolldownOutput();
  const bundle = new Bundle(checkOptions(options).tsconfig, {
    name: "Rolldown",
    eagerCase: "with `preserveModules` in only some outputs",
    loadsBy: () => output.loadsBy(),
    defersPackages: () => output.defersPackages,
  });
  const plugin = rolldownPlugin(new Builder(bundle), output);
  const profile = profiledBuild(bundle);
  return profile ? profiled(plugin, profile) : plugin;
}
// Node finds the names of CommonJS exports by this form alone.
lazyval.addTo = exports.addTo = adderOf(lazyval);
lazyval.default = lazyval;

export = lazyval;

import { Bundle } from "../../project/bundles/bundle.js";
import {
  checkOptions,
  type PluginOptions,
  type RollupPlugin,
} from "../../project/bundles/plugin-options.js";
import { RolldownOutput } from "./rolldown-output.js";
import { Builder, rolldownPlugin } from "./rollup-like.js";

function lazyval(options?: PluginOptions): RollupPlugin {
  const output = new RolldownOutput();
  const bundle = new Bundle(checkOptions(options).tsconfig, {
    name: "Rolldown",
    eagerCase: "with `preserveModules` in only some outputs",
    loadsBy: () => output.loadsBy(),
    defersPackages: () => output.defersPackages,
  });
  return rolldownPlugin(new Builder(bundle), output);
}
lazyval.default = lazyval;

export = lazyval;

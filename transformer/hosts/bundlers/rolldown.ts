import { Bundle } from "../../service/bundle.js";
import { checkOptions, type PluginOptions, type RollupPlugin } from "./options.js";
import { Builder, rolldownPlugin } from "./rollup-like.js";

function lazyval(options?: PluginOptions): RollupPlugin {
  return rolldownPlugin(
    new Builder(
      new Bundle(checkOptions(options).tsconfig, { name: "Rolldown", loadsBy: () => "shim" }),
    ),
  );
}
lazyval.default = lazyval;

export = lazyval;

import { UserError } from "../../core/diagnostics/problems.js";
import { EVIDENCE } from "../reports/compile-log.js";

export interface PluginOptions {
  /** The tsconfig to compile by. By default, the one nearest to each file. */
  readonly tsconfig?: string;
}

/** The plugin shapes are spelt out so that our declarations need no bundler's types installed. */
export interface RollupPlugin {
  name: string;
}

export interface EsbuildPlugin {
  name: string;
  setup(build: unknown): void | Promise<void>;
}

export interface WebpackPlugin {
  apply(compiler: unknown): void;
}

/** A cache goes by a loader's options, so each run of `lazyval doctor` gives it new ones. */
export function loaderOptions(tsconfig: string | undefined): object {
  const run = process.env[EVIDENCE];
  return { ...(tsconfig && { tsconfig }), ...(run && { run }) };
}

export function checkOptions(options: PluginOptions | undefined = {}): PluginOptions {
  const unknown = Object.keys(options).find((key) => key !== "tsconfig");
  if (!unknown) return options;
  throw UserError.of(
    "badEntry",
    `"${unknown}" was given to the bundler plugin, which takes only "tsconfig"`,
  );
}

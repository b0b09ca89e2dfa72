import { UserError } from "../../diagnostics/problems.js";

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

export function checkOptions(options: PluginOptions | undefined = {}): PluginOptions {
  const unknown = Object.keys(options).find((key) => key !== "tsconfig");
  if (!unknown) return options;
  throw UserError.of(
    "badEntry",
    `"${unknown}" was given to the bundler plugin, which takes only "tsconfig"`,
  );
}

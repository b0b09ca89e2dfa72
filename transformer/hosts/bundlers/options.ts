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

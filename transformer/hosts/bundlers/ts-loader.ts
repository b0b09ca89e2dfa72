/**
 * ts-loader checks types, which lowered text is not meant for. So it checks the source as it would without
 * us, and the lowered text goes to a second instance, which only emits.
 */
import { promisify } from "node:util";
import { slashes } from "../../core/files.js";

interface Options {
  readonly transpileOnly?: boolean;
  readonly happyPackMode?: boolean;
  readonly instance?: string;
  readonly compilerOptions?: object;
}

/** What webpack gives to all loaders of one module. */
export interface ChainContext {
  readonly loaders: readonly { readonly path: string; options?: Options | string | null }[];
  readonly loaderIndex: number;
  getOptions(): object;
  clearDependencies(): void;
}

const ONLY_JAVASCRIPT = {
  noEmitOnError: false,
  declaration: false,
  declarationDir: undefined,
  declarationMap: false,
  isolatedDeclarations: false,
  composite: false,
  incremental: false,
  tsBuildInfoFile: undefined,
};

/** For a source that we have looked at. Does nothing unless a ts-loader is still to come. */
export async function prepareTsLoader(
  context: ChainContext,
  source: string,
  isLowered: boolean,
): Promise<void> {
  const index = context.loaders.findIndex(({ path }) =>
    slashes(path).includes("/node_modules/ts-loader/"),
  );
  const loader = index < context.loaderIndex ? context.loaders[index] : undefined;
  if (!loader) return;
  // It would drop the files whose tags this one depends on.
  context.clearDependencies = () => {};
  const options = loader.options ?? {};
  if (!isLowered || typeof options === "string" || options.transpileOnly || options.happyPackMode) {
    return;
  }

  await promisify((done: (error: unknown) => void) => {
    const own = { getOptions: () => options, query: options, async: () => done };
    const forCheck: unknown = Object.create(context, Object.getOwnPropertyDescriptors(own));
    (require(loader.path) as (source: string) => void).call(forCheck, source);
  })();

  const forEmit = {
    ...options,
    ...(options.instance && { instance: `${options.instance}-lowered` }),
    compilerOptions: { ...options.compilerOptions, ...ONLY_JAVASCRIPT },
    reportFiles: ["!**"],
  };
  // ts-loader 8 reads the one, and later releases call the other.
  loader.options = forEmit;
  const { getOptions } = context;
  context.getOptions = (...args) =>
    context.loaderIndex === index ? forEmit : getOptions.apply(context, args);
}

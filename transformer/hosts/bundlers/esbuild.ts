/** esbuild gives each file to one plugin only, so we take just those that need lowering. */
import { basename, resolve } from "node:path";
import { isJavaScriptName, readSource, slashes } from "../../compiler/text.js";
import { UserError } from "../../errors.js";
import { Bundle, type Module } from "../../service/bundle.js";
import { COMPONENT, readComponent } from "../../service/components.js";
import { withInlineMap } from "../../service/javascript.js";
import { checkOptions, type EsbuildPlugin, type PluginOptions } from "./options.js";

interface Build {
  readonly initialOptions: {
    readonly absWorkingDir?: string;
    readonly tsconfig?: string;
    readonly loader?: Readonly<Record<string, string>>;
    readonly plugins?: readonly unknown[];
    metafile?: boolean;
  };
  onStart(callback: () => void): void;
  onLoad(
    filter: object,
    callback: (args: {
      path: string;
      suffix: string;
      with?: { type?: string };
    }) => object | undefined,
  ): void;
  onEnd(callback: (result: { metafile?: { inputs: object } }) => object): void;
  onDispose(callback: () => void): void;
}

function setUp(build: Build, options: PluginOptions): void {
  const { initialOptions: settings } = build;
  const { absWorkingDir = "", tsconfig: theirs, loader: loaders = {}, plugins = [] } = settings;
  const bundle = new Bundle(options.tsconfig ?? (theirs && resolve(absWorkingDir, theirs)));
  const seen = new Set<string>();
  const watched = new WeakSet<object>();
  const moduleAt = (path: string, query = ""): Module => ({
    fileName: slashes(path),
    query,
    isOnDisk: true,
  });

  build.onStart(() => {
    seen.clear();
    bundle.refresh(undefined, true);
  });
  build.onLoad({ filter: /\.[cm]?[jt]sx?$/, namespace: "file" }, (args) => {
    const module = moduleAt(args.path, args.suffix);
    const { fileName } = module;
    seen.add(fileName);
    const [configured] = Object.keys(loaders)
      .filter((ending) => fileName.endsWith(ending))
      .sort((a, b) => b.length - a.length);
    const loader = configured ? loaders[configured]! : /[jt]sx?$/.exec(fileName)![0];
    if (args.with?.type || !/^(?:[jt]sx?|default)$/.test(loader)) return undefined;
    const warnings: { text: string }[] = [];
    const watchFiles: string[] = [];
    try {
      const session = bundle.sessionOf(module);
      if (!session) return void refuseReads(bundle, module);
      session.find(fileName);
      // Every file is loaded again at each rebuild, so one list serves them all.
      if (!watched.has(session.pipeline)) {
        watchFiles.push(...Object.values(session.inputsOf()).flat());
      }
      watched.add(session.pipeline);
      const lowered = session.lower(fileName, (text) => warnings.push({ text }));
      const contents =
        lowered && withInlineMap(lowered.code, { ...lowered.map(), sources: [basename(fileName)] });
      return { ...(contents && { contents, loader }), warnings, watchFiles };
    } catch (error) {
      return { errors: [toMessage(error)], watchFiles };
    }
  });

  if (plugins.length > 1) settings.metafile = true;
  build.onEnd(({ metafile }) => {
    const inputs = Object.keys(metafile?.inputs ?? {}).map((path) =>
      moduleAt(resolve(absWorkingDir, path)),
    );
    try {
      for (const module of inputs) {
        if (!seen.has(module.fileName)) refuseIfConcerned(bundle, module);
      }
      return {};
    } catch (error) {
      return { errors: [toMessage(error)] };
    }
  });
  build.onDispose(() => bundle.close());
}

/** For a file that another plugin has loaded. */
function refuseIfConcerned(bundle: Bundle, module: Module): void {
  const { fileName } = module;
  if (!/\.(?:[cm]?[jt]sx?|vue|svelte)$/.test(fileName) || readSource(fileName) === undefined) {
    return;
  }
  const session = bundle.sessionOf(module);
  if (!session) return refuseReads(bundle, module);
  if (!session.lower(fileName, () => {})) return;
  throw UserError.of(
    "foreignSource",
    `Another plugin loaded ${fileName} before lazyval saw it`,
    "Put lazyval() first among the plugins",
  );
}

function refuseReads(bundle: Bundle, module: Module): void {
  const { fileName } = module;
  const isComponent = COMPONENT.test(fileName);
  if (fileName.includes("/node_modules/") || !(isComponent || isJavaScriptName(fileName))) return;
  const source = readSource(fileName) ?? "";
  bundle
    .foreign(module, isComponent ? readComponent(fileName, source).text : source)
    ?.refuseReads(isComponent);
}

function toMessage(error: unknown): { text: string } {
  if (error instanceof UserError) return { text: error.message };
  throw error;
}

function lazyval(options?: PluginOptions): EsbuildPlugin {
  const checked = checkOptions(options);
  return { name: "lazyval", setup: (build) => setUp(build as Build, checked) };
}
lazyval.default = lazyval;

export = lazyval;

/** For Bun. Loading this module makes Bun run sources through lazyval; calling it gives a plugin for `Bun.build`. */
import { dirname } from "node:path";
import { isInPackage, isJavaScriptName, readSource, slashes } from "../../core/files.js";
import type { Host } from "../../project/bundles/bundle.js";
import {
  checkOptions,
  type EsbuildPlugin,
  type PluginOptions,
} from "../../project/bundles/plugin-options.js";
import { bundleFor } from "../../project/bundles/shared-bundles.js";
import { importsIn } from "../../project/sessions/resolution-check.js";
import { withInlineMap } from "../../project/sessions/to-javascript.js";
import { WatchList } from "../../project/sessions/watch-list.js";

interface Builder {
  /** Only in `Bun.build`. */
  readonly config?: object;
  onLoad(filter: object, callback: (args: { path: string }) => object | undefined): void;
}

declare const Bun:
  | { plugin(plugin: EsbuildPlugin): void; resolveSync(specifier: string, folder: string): string }
  | undefined;

const BUILD: Host = { name: "Bun.build", loadsBy: () => undefined };
const RUN_TIME: Host = { name: "Bun", loadsBy: () => "node" };
const WATCHED = "lazyval-watch";

function setUp(builder: Builder, { tsconfig }: PluginOptions): void {
  const bundle = bundleFor(tsconfig, builder.config ? BUILD : RUN_TIME);
  const loaded = new Set<string>();
  const watched = new WatchList();
  const isWatching =
    !builder.config && process.execArgv.some((flag) => /^--(?:watch|hot)$/.test(flag));
  bundle.refresh();
  // At run time a plugin cannot pass a file by, and what it returns is never CommonJS.
  const filter = builder.config ? /\.[cm]?[jt]sx?$/ : runTimeFilter(tsconfig);
  builder.onLoad({ filter }, ({ path }) => {
    const fileName = slashes(path).replace(/\?[^/]*$/, "");
    const module = { fileName, query: "", isOnDisk: true };
    if (!loaded.delete(fileName)) loaded.add(fileName);
    else {
      // A file that is loaded a second time means that a rebuild has begun.
      loaded.clear();
      loaded.add(fileName);
      bundle.refresh();
    }
    const session = bundle.sessionOf(module);
    if (!session && isInPackage(fileName) && builder.config) return undefined;
    const code = readSource(fileName) ?? "";
    if (!session) bundle.foreign(module, code)?.refuseReads();
    bundle.resolution.checkAllNow(
      [...importsIn(fileName, code), ...bundle.resolution.unresolvedAround(fileName)],
      ({ specifier, importer }) => Bun!.resolveSync(specifier, dirname(importer)),
    );
    const lowered = session && bundle.lower(session, module, code, console.warn);
    if (!lowered && builder.config) return undefined;
    // Bun does not watch what a plugin loads, but it does watch what is imported as text.
    for (const file of isWatching && session ? watched.add(session) : []) {
      import(`${file}?${WATCHED}`, { with: { type: "text" } }).catch(() => {});
    }
    const loader = isJavaScriptName(fileName) ? "jsx" : /tsx?$/.exec(fileName)![0];
    return { contents: lowered ? withInlineMap(lowered.code, lowered.map()) : code, loader };
  });
}

/** All TypeScript, and the project's JavaScript that tags concern. */
function runTimeFilter(tsconfig: string | undefined): RegExp {
  const session = bundleFor(tsconfig, RUN_TIME).ownerOf(`${slashes(process.cwd())}/index.ts`);
  const { compiler, analysis } = session.project.allowsJs ? session.pipeline : {};
  const concerned =
    compiler?.files().filter(({ key }) => isJavaScriptName(key) && analysis!.mayConcern(key)) ?? [];
  const names = concerned.map(({ fileName }) =>
    fileName.replace(/\W/g, (sign) => (sign === "/" ? "[\\\\/]" : `\\${sign}`)),
  );
  return new RegExp([String.raw`\.[cm]?tsx?(?:\?(?!${WATCHED}).*)?$`, ...names].join("|"));
}

function lazyval(options?: PluginOptions): EsbuildPlugin {
  const checked = checkOptions(options);
  return { name: "lazyval", setup: (builder) => setUp(builder as Builder, checked) };
}
lazyval.default = lazyval;
// bunfig.toml takes a module that is itself a plugin.
Object.assign(lazyval, { setup: lazyval().setup });

if (typeof Bun !== "undefined") Bun.plugin(lazyval());

export = lazyval;

/** Instruments esbuild's modules for `lazyval startup`, whichever plugin loads them. */
import { dirname, resolve } from "node:path";
import { readSource, slashes } from "../../core/files.js";
import type { ProfiledBuild } from "../../project/profiling/profiled-build.js";
import { type Build, CODE, loaderOf } from "./esbuild-types.js";

function instrumenting(build: Build, profile: ProfiledBuild): Build {
  const onLoad: Build["onLoad"] = (filter, load) =>
    build.onLoad(filter, async (args) => {
      const { path, suffix, namespace } = args;
      const loaded = await load(args);
      if (!loaded || namespace !== "file" || !CODE.filter.test(path)) return loaded;
      // A result without contents leaves the file to esbuild, and to no later plugin.
      const isRead = loaded.contents === undefined;
      const { contents = readSource(path), loader = isRead ? loaderOf(build, path) : "js" } =
        loaded;
      return typeof contents === "string" && /^(?:[jt]sx?|default)$/.test(loader ?? "")
        ? { ...loaded, loader, contents: profile.instrument(path + suffix, contents) }
        : loaded;
    });
  return { ...build, onLoad };
}

/** Sets up our plugin through `setUp`, and changes the plugins that come after it. */
export function setUpProfiled(
  build: Build,
  profile: ProfiledBuild,
  setUp: (build: Build) => void,
): void {
  const { absWorkingDir = "", plugins = [], outdir, outfile = "" } = build.initialOptions;
  const pathOf = (name: string): string => slashes(resolve(absWorkingDir, name));
  const loadTheRest = (last: Build): void =>
    last.onLoad(CODE, (args) => (args.with?.type ? undefined : {}));
  setUp(instrumenting(build, profile));
  const later = plugins.slice(plugins.findIndex(({ name }) => name === "lazyval") + 1);
  if (!later.length) loadTheRest(instrumenting(build, profile));
  for (const plugin of later) {
    const { setup } = plugin;
    plugin.setup = async (theirs) => {
      await setup(instrumenting(theirs, profile));
      if (plugin === later.at(-1)) loadTheRest(instrumenting(theirs, profile));
    };
  }
  build.onEnd(async ({ metafile: { inputs, outputs } = { inputs: {}, outputs: {} } }) => {
    profile.record({
      folders: [pathOf(outdir ?? dirname(outfile))],
      entries: Object.values(outputs)
        .flatMap(({ entryPoint }) => entryPoint ?? [])
        .map(pathOf),
      imports: Object.entries(inputs).flatMap(([from, { imports }]) =>
        imports.map(({ path, original = path, kind, external = false }) => ({
          from: pathOf(from),
          to: external ? path : pathOf(path),
          specifier: original,
          isStatic: kind === "import-statement",
          isExternal: external,
        })),
      ),
    });
    return {};
  });
}

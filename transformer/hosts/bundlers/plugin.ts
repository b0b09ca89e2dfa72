/** The bundler plugin, for all six through unplugin. It lowers TypeScript and leaves the types in. */
import { existsSync } from "node:fs";
import { createUnplugin, type UnpluginOptions } from "unplugin";
import { candidatePattern } from "../../analyze/comments.js";
import { slashes, stripBom } from "../../compiler/text.js";
import { UserError } from "../../errors.js";
import type { Overrides } from "../../pipeline.js";
import { toJavaScript, Workspace } from "../workspace.js";
import type { PluginOptions } from "./options.js";

/** A bundler lowers syntax for its own targets, and takes `import` in any file that is not CommonJS. */
const OVERRIDES: Overrides = {
  target: "es2022",
  format: ({ fileName, text }) =>
    /\.c[jt]s$/.test(fileName) ||
    (/^\s*(?:module\.exports\b|exports\.|export\s*=)/m.test(text) &&
      !/^\s*import\s[^=]*$/m.test(text))
      ? "commonjs"
      : "esm",
};

const SCRIPT = /\.[cm]?[jt]sx?(?:[?&]|$)/;

export const plugin = createUnplugin(
  (options: PluginOptions | undefined = {}, { framework }): UnpluginOptions => {
    const unknown = Object.keys(options).find((key) => key !== "tsconfig");
    if (unknown)
      throw UserError.of(
        "badEntry",
        `"${unknown}" was given to the bundler plugin, which takes only "tsconfig"`,
      );
    const workspace = new Workspace(OVERRIDES, options.tsconfig);
    /** Set while Vite serves. It is told just which modules are stale, in place of their dependencies. */
    let watcher:
      { add(files: string[]): unknown; emit(event: "change", file: string): unknown } | undefined;
    const watched = new Set<string>();
    let tracksDependencies = true;
    let builds = 0;

    function watch(fileName: string, addWatchFile: (file: string) => void): void {
      const session = workspace.sessionFor(fileName)!;
      if (watcher)
        watcher.add(session.watchedFiles.filter((file) => !watched.has(file) && watched.add(file)));
      else if (tracksDependencies)
        session.dependenciesOf(fileName).forEach((file) => addWatchFile(file));
    }

    const common: UnpluginOptions = {
      name: "lazyval",
      enforce: "pre",
      buildStart() {
        // Rollup and its kin say whether there will be another build. The others may keep a cache on disk.
        tracksDependencies = (this as { meta?: { watchMode: boolean } }).meta?.watchMode ?? true;
        if (builds++) workspace.refresh(undefined, !watcher);
      },
    };

    if (framework === "rollup") {
      // Rollup has no TypeScript step of its own, and the usual plugin for one loads files past every
      // transform. So we load the files that need us, and deliver JavaScript.
      return {
        ...common,
        rollup: {
          load: {
            order: "pre",
            handler(this: { addWatchFile(file: string): void }, id: string) {
              const fileName = slashes(id);
              const session =
                SCRIPT.test(id) && !id.includes("\0") && existsSync(id)
                  ? workspace.sessionFor(fileName)
                  : undefined;
              if (!session) return null;
              watch(fileName, (file) => this.addWatchFile(file));
              const lowered = session.lower(fileName);
              return lowered ? toJavaScript(session, fileName, lowered, "esm") : null;
            },
          },
        },
      };
    }

    return {
      ...common,
      transform: {
        filter: { id: SCRIPT },
        handler(code, id) {
          const [path = "", query] = id.split("?");
          const fileName = slashes(path);
          const session =
            !id.includes("\0") && existsSync(path) ? workspace.sessionFor(fileName) : undefined;
          if (!session)
            return refuseTagsIn(
              id,
              code,
              /\.[cm]?tsx?$/.test(id) && !id.includes("/node_modules/"),
            );

          const source = stripBom(code);
          if (session.open(fileName).file.text !== source) workspace.refresh([fileName]);
          const isSource = session.open(fileName).file.text === source;
          // `?raw` and its like make other code of the file.
          if (
            !isSource &&
            query !== undefined &&
            /\b(raw|url|inline|(shared)?worker)\b/.test(query)
          )
            return null;
          watch(fileName, (file) => this.addWatchFile(file));
          const lowered = session.lower(fileName);
          if (lowered && !isSource) {
            throw UserError.of(
              "foreignSource",
              `Another plugin changed ${fileName} before lazyval saw it`,
              "Put lazyval() first among the plugins",
            );
          }
          return lowered && { code: lowered.code, map: lowered.map() };
        },
      },
      vite: {
        configureServer(server: { watcher: typeof watcher }) {
          watcher = server.watcher;
        },
        watchChange(id: string, { event }: { event: string }) {
          if (!watcher || !/\.([cm]?[jt]sx?|json)$/.test(id)) return;
          try {
            workspace.refresh([slashes(id)], event === "create");
            // As if they had been edited: Vite then transforms them again, and Vitest reruns their tests.
            const stale = workspace.sessions.flatMap((session) => session.findStale());
            for (const file of stale) if (file !== slashes(id)) watcher.emit("change", file);
          } catch (error) {
            // A broken tsconfig must not end the server. The next transform reports it.
            if (!(error instanceof UserError)) throw error;
          }
        },
        closeBundle() {
          if (watcher || !tracksDependencies) workspace.close();
        },
      },
    };
  },
);

/** A virtual module, or the script of a component file, is not in TypeScript's program. */
function refuseTagsIn(id: string, code: string, isTypeScript: boolean): null {
  const hasTag =
    isTypeScript &&
    new RegExp(String.raw`/\*\*[\s*]*${candidatePattern().source}`, "iu").test(code);
  if (hasTag)
    throw UserError.of(
      "foreignSource",
      `${id} is not a TypeScript file on disk`,
      "Move the tagged code to a .ts file",
    );
  return null;
}

/** The bundler plugin, for all six through unplugin. */
import { createUnplugin, type UnpluginContextMeta, type UnpluginOptions } from "unplugin";
import { UserError } from "../../errors.js";
import { DevServer, type Watcher } from "./dev-server.js";
import { createWorkspace, loadModule, SCRIPT, transformModule, type Build } from "./modules.js";
import type { PluginOptions } from "./options.js";

interface PluginContext {
  warn(message: string): void;
  addWatchFile(file: string): void;
  meta?: { watchMode: boolean };
}

interface Vitest {
  readonly config: { readonly coverage: { readonly enabled: boolean } };
}

function createPlugin(
  options: PluginOptions | undefined = {},
  { framework }: UnpluginContextMeta,
): UnpluginOptions {
  const unknown = Object.keys(options).find((key) => key !== "tsconfig");
  if (unknown) {
    throw UserError.of(
      "badEntry",
      `"${unknown}" was given to the bundler plugin, which takes only "tsconfig"`,
    );
  }
  const workspace = createWorkspace(options.tsconfig);
  let server: DevServer | undefined;
  let vitest: Vitest | undefined;
  let mayRebuild = true;
  let builds = 0;

  const buildOf = (context: PluginContext): Build => ({
    warn: (text) => context.warn(text),
    measuresCoverage: vitest?.config.coverage.enabled ?? false,
    watch(session, fileName) {
      if (server) server.watch(session);
      else if (mayRebuild) {
        for (const file of session.dependenciesOf(fileName)) context.addWatchFile(file);
      }
    },
  });

  // Apart, because Vite's own types lack this hook.
  const forVitest = {
    configureVitest: (context: { vitest: Vitest }) => void ({ vitest } = context),
  };

  const common: UnpluginOptions = {
    name: "lazyval",
    enforce: "pre",
    buildStart(this: Pick<PluginContext, "addWatchFile" | "meta">) {
      // Rollup and its kin say whether there will be another build. The others may keep a cache on disk.
      mayRebuild = this.meta?.watchMode ?? true;
      if (builds++) workspace.refresh(undefined, !server);
    },
  };

  // Rollup has no TypeScript step of its own, and the usual plugin for one loads files past every transform.
  if (framework === "rollup") {
    const handler = function (this: PluginContext, id: string): ReturnType<typeof loadModule> {
      return loadModule(workspace, id, buildOf(this));
    };
    return { ...common, rollup: { load: { order: "pre", handler } } };
  }

  return {
    ...common,
    transform: {
      filter: { id: SCRIPT },
      handler(code, id) {
        return transformModule(workspace, id, code, buildOf(this));
      },
    },
    vite: {
      configureServer({ watcher }: { watcher: Watcher }) {
        server = new DevServer(workspace, watcher);
      },
      ...forVitest,
      watchChange: (
        id: string,
        {
          event,
        }: {
          event: string;
        },
      ) => server?.changed(id, event === "create"),
      closeBundle() {
        if (server || !mayRebuild) workspace.close();
      },
    },
  };
}

export const plugin = createUnplugin(createPlugin);

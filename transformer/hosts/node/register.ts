/** Installs the hooks that this release of Node can take. */
import nodeModule from "node:module";
import { pathToFileURL } from "node:url";
import {
  isMainThread,
  MessageChannel,
  type MessagePort,
  receiveMessageOnPort,
} from "node:worker_threads";
import type { ThreadData } from "./hooks.js";
import { remoteSources, reportToWatcher } from "./remote-sources.js";
import { loadInRequire, resolveInRequire, TYPESCRIPT } from "./require.js";
import type { Settings } from "./sources.js";

const { registerHooks } = nodeModule as { registerHooks?(hooks: object): void };

/** The hooks' thread cannot talk to `node --watch` itself. */
function portToWatcher(): MessagePort {
  const { port1: ours, port2: theirs } = new MessageChannel();
  ours.on("message", reportToWatcher).unref();
  process.on("exit", () => {
    for (let last; (last = receiveMessageOnPort(ours));) reportToWatcher(last.message);
  });
  return theirs;
}

const settings: Settings = {
  formats: ".ts" in require.extensions ? "beside other" : "node",
  requiresModules: !!(process.features as { require_module?: boolean }).require_module,
};
const forRequire = remoteSources({ ...settings, formats: "require" });

if (registerHooks) {
  // Node 22.15 and later run hooks in this thread, where they serve `require` as well as `import`.
  const { loadSync, resolveSync, useSources } =
    require("./hooks.js") as typeof import("./hooks.js");
  const sources = remoteSources(settings);
  useSources(sources);
  process.setSourceMapsEnabled(true);
  registerHooks({ load: loadSync, resolve: resolveSync });
  // Many releases keep `require.resolve` from the hooks.
  resolveInRequire(sources);
  // tsx and ts-node take these files before any hook.
  loadInRequire(
    forRequire,
    TYPESCRIPT.filter((extension) => require.extensions[extension]),
  );
} else if (isMainThread || process.argv[1]) {
  // `--require` runs in the hooks' own thread as well, which has no script.
  const port = process.env.WATCH_REPORT_DEPENDENCIES ? portToWatcher() : undefined;
  process.setSourceMapsEnabled(true);
  nodeModule.register("./hooks.js", pathToFileURL(__filename), {
    data: { settings, port } satisfies ThreadData,
    transferList: port ? [port] : [],
  });
  resolveInRequire(forRequire);
  loadInRequire(forRequire, [".js", ".jsx", ...TYPESCRIPT]);
}

/** Installs the hooks that this release of Node can take. */
import nodeModule from "node:module";
import { pathToFileURL } from "node:url";
import {
  isMainThread,
  MessageChannel,
  type MessagePort,
  receiveMessageOnPort,
} from "node:worker_threads";
import { RequireHooks, TYPESCRIPT } from "./require.js";

const { registerHooks } = nodeModule as { registerHooks?(hooks: object): void };

/** The hooks' thread cannot talk to `node --watch` itself. */
function portToWatcher(): MessagePort {
  const { reportToWatcher } = require("./sources.js") as typeof import("./sources.js");
  const { port1: ours, port2: theirs } = new MessageChannel();
  ours.on("message", reportToWatcher).unref();
  process.on("exit", () => {
    for (let last; (last = receiveMessageOnPort(ours));) reportToWatcher(last.message);
  });
  return theirs;
}

const isBesideOther = ".ts" in require.extensions;

if (registerHooks) {
  // Node 22.15 and later run hooks in this thread, where they serve `require` as well as `import`.
  const { initialize, loadSync, resolveSync, sources } =
    require("./hooks.js") as typeof import("./hooks.js");
  initialize({ isBesideOther });
  process.setSourceMapsEnabled(true);
  registerHooks({ load: loadSync, resolve: resolveSync });
  // Many releases keep `require.resolve` from the hooks.
  new RequireHooks(sources).resolve();
  // tsx and ts-node take these files before any hook.
  new RequireHooks().load(TYPESCRIPT.filter((extension) => require.extensions[extension]));
} else if (isMainThread || process.argv[1]) {
  // `--require` runs in the hooks' own thread as well, which has no script.
  const port = process.env.WATCH_REPORT_DEPENDENCIES ? portToWatcher() : undefined;
  process.setSourceMapsEnabled(true);
  nodeModule.register("./hooks.js", pathToFileURL(__filename), {
    data: { port, isBesideOther },
    transferList: port ? [port] : [],
  });
  const hooks = new RequireHooks();
  hooks.resolve();
  hooks.load([".js", ".jsx", ...TYPESCRIPT]);
}

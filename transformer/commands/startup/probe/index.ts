/** Preloaded into each Node process of the command. It writes a trace when the process ends. */
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import nodeModule from "node:module";
import { type Request, REQUEST, type Trace } from "../trace.js";

function probe(request: Request): void {
  const { mode, folder } = request;
  // A run that is timed loads no more than it must. The main thread ends last, so its trace is the one that stays.
  const isWatched = mode !== "clock";
  if (isWatched && !(require("node:worker_threads") as { isMainThread: boolean }).isMainThread) {
    return;
  }
  const canHook = "registerHooks" in nodeModule;
  const collect =
    canHook && isWatched
      ? (require("./loading.js") as typeof import("./loading.js")).watchLoading(request)
      : undefined;
  // To read `performance` would load modules of Node's.
  const start = process.uptime() * 1000;
  let hasCrashed = false;
  process.on("uncaughtExceptionMonitor", () => (hasCrashed = true));
  const finish = (): void => {
    const { user, system } = process.cpuUsage();
    const trace: Partial<Trace> = {
      start,
      end: process.uptime() * 1000,
      cpu: (user + system) / 1000,
      hasCrashed,
      hasCompileCache: !!(nodeModule as { getCompileCacheDir?(): unknown }).getCompileCacheDir?.(),
      ...(!canHook && { oldNode: process.version }),
      ...collect?.(),
    };
    const path = `${folder}/${process.pid}`;
    writeFileSync(path, JSON.stringify(trace));
    renameSync(path, `${path}.trace`);
  };
  process.on("exit", finish);
  // A signal would run the program's own handlers, which are no part of start-up.
  setInterval(() => {
    if (!existsSync(`${folder}/stop`)) return;
    finish();
    process.kill(process.pid, "SIGKILL");
  }, 10).unref();
}

const path = process.env[REQUEST];
if (path && existsSync(path)) probe(JSON.parse(readFileSync(path, "utf8")) as Request);

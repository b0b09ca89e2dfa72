/** Preloaded into each Node process of the command. It writes a trace when the process ends. */
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import nodeModule from "node:module";
import { isMainThread } from "node:worker_threads";
import { type Request, REQUEST, type Trace } from "../trace.js";

function probe(request: Request): void {
  const { mode, folder } = request;
  const canHook = "registerHooks" in nodeModule;
  const collect =
    canHook && mode !== "clock"
      ? (require("./loading.js") as typeof import("./loading.js")).watchLoading(request)
      : undefined;
  const start = performance.now();
  const finish = (): void => {
    const { user, system } = process.cpuUsage();
    const trace: Partial<Trace> = {
      start,
      end: performance.now(),
      cpu: (user + system) / 1000,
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
if (isMainThread && path && existsSync(path)) {
  probe(JSON.parse(readFileSync(path, "utf8")) as Request);
}

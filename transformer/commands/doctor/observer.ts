/** Loaded into every Node process of a command that `lazyval doctor` runs. */
import fs from "node:fs";
import { fileURLToPath } from "node:url";
import { connectInspector } from "../../project/processes/inspector.js";
import { EVIDENCE, record } from "../../project/reports/compile-log.js";

/** The processes that have led to this one. */
const ANCESTORS = "LAZYVAL_ANCESTORS";

export function observe(log: string): void {
  // A task runner may pass on NODE_OPTIONS and little else.
  process.env[EVIDENCE] = log;
  const ancestors = process.env[ANCESTORS]?.split(",").map(Number) ?? [];
  const pids = [...new Set([...ancestors, process.ppid, process.pid])];
  process.env[ANCESTORS] = pids.join();
  hideBuildInfo();
  // The inspector hears of each script, whichever loader or test runner has compiled it.
  const session = connectInspector();
  if (!session) return;
  session.on("Debugger.scriptParsed", ({ params: { url } }) => {
    const [path = ""] = url.split("?");
    if (!/\.[cm]?[jt]sx?$/.test(path) || /^node:|[\\/]node_modules[\\/]/.test(path)) return;
    const fileName = path.startsWith("file:///") ? fileURLToPath(path) : path;
    record({ kind: "ran", fileName, pids }, log);
  });
  session.post("Debugger.enable");
  session.post("Debugger.setSkipAllPauses", { skip: true });
}

/** With it, TypeScript would emit nothing, and there would be nothing to see. */
function hideBuildInfo(): void {
  const { readFileSync } = fs;
  fs.readFileSync = function (this: unknown, path: unknown, ...rest: unknown[]) {
    const isHidden = typeof path === "string" && /(?<!\.lazyval)\.tsbuildinfo$/.test(path);
    return Reflect.apply(readFileSync, this, [isHidden ? `${path}.hidden` : path, ...rest]);
  } as typeof readFileSync;
}

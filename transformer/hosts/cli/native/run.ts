/** `lazyval` on TypeScript 7, which has no hook to lend us tsc's own command line. */
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { type Installation, loadNative } from "../../../compiler/load.js";
import { readArguments } from "./arguments.js";
import { build } from "./build.js";
import { watch } from "./watch.js";

export function runNative(installation: Installation, args: readonly string[]): number | undefined {
  const native = loadNative(installation);
  const api = new native.sync.API({ cwd: process.cwd() });
  const invocation = readArguments(api, args);
  if (invocation?.overrides.watch) return void watch(native, api, invocation);
  try {
    if (invocation) return build(native, api, invocation).status;
  } finally {
    api.close();
  }
  return (
    spawnSync(process.execPath, [join(installation.directory, "bin/tsc"), ...args], {
      stdio: "inherit",
    }).status ?? 1
  );
}

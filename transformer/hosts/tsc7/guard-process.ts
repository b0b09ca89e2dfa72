/** The other end of `Guard`. Its input ends only if the command has ended without releasing it. */
import { readFileSync, rmSync } from "node:fs";
import { stampOf } from "../../project/files/fingerprints.js";
import type { Orders } from "./guard.js";

// The last line may have been cut short.
const lines = readFileSync(0, "utf8").split("\n").slice(0, -1);
const { pid, files = {} }: Orders = Object.assign(
  {},
  ...lines.map((line) => JSON.parse(line) as Orders),
);

function removeUnfinished(): void {
  for (const [name, stamp] of Object.entries(files)) {
    if ((stampOf(name) ?? null) !== stamp) rmSync(name, { force: true });
  }
}

try {
  if (pid) process.kill(pid, "SIGKILL");
} catch {
  // It has ended already.
}
removeUnfinished();
// A write that was under way may land after the signal.
if (pid) setTimeout(removeUnfinished, 100);

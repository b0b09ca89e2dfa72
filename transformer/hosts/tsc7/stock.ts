/** Runs the stock compiler, which does all the checking, and emits every file once without lowering. */
import { type ChildProcess, spawn } from "node:child_process";
import { dirname, join } from "node:path";
import type { Installation } from "../../project/compilers/installation.js";

export interface Finished {
  readonly output: string;
  /** Undefined if a signal ended it. */
  readonly status: number | undefined;
}

/** With `inherit`, its output goes straight to ours. */
export function startStock(
  installation: Installation,
  args: readonly string[],
  output: "pipe" | "inherit",
  input: "pipe" | "inherit" = "inherit",
): ChildProcess {
  const [command, ...first] = commandOf(installation);
  return spawn(command!, [...first, ...args], {
    stdio: [input, output, "inherit"],
    windowsHide: true,
  });
}

export function finish(child: ChildProcess): Promise<Finished> {
  let output = "";
  child.stdout?.setEncoding("utf8").on("data", (data: string) => (output += data));
  return new Promise((resolve, reject) => {
    child
      .on("error", reject)
      .on("close", (status) => resolve({ output, status: status ?? undefined }));
  });
}

/** The executable itself if we can find it, which saves starting Node again. */
function commandOf({ require: load, directory }: Installation): string[] {
  const { platform, arch, versions, execPath } = process;
  try {
    const manifest = load.resolve(`@typescript/typescript-${platform}-${arch}/package.json`);
    if (!versions.pnp) {
      return [join(dirname(manifest), "lib", platform === "win32" ? "tsc.exe" : "tsc")];
    }
  } catch {
    // The package's own launcher says what is missing.
  }
  return [execPath, join(directory, "bin/tsc")];
}

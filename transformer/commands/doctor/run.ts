/** Runs a user's command, and collects what hosts and the observer record. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { environmentWith, start } from "../../project/processes/commands.js";
import { EVIDENCE, type Evidence } from "../../project/reports/compile-log.js";
import { UsageError } from "../../project/reports/usage-error.js";

export interface Run {
  /** How the command failed, if it did. To stop a server with Ctrl-C is no failure. */
  readonly failure: string | undefined;
  readonly evidence: readonly Evidence[];
}

/** A task runner would replay a result without starting any tool. */
const NO_REPLAY = {
  TURBO_FORCE: "true",
  TURBO_ENV_MODE: "loose",
  NX_SKIP_NX_CACHE: "true",
  WIREIT_CACHE: "none",
};

export async function runObserved(command: readonly string[], keepsStdout: boolean): Promise<Run> {
  const folder = mkdtempSync(join(tmpdir(), "lazyval-doctor-"));
  const [log, preload] = [join(folder, "evidence.jsonl"), join(folder, "observe.cjs")];
  const observer = JSON.stringify(require.resolve("./observer.js"));
  writeFileSync(log, "");
  writeFileSync(preload, `require(${observer}).observe(${JSON.stringify(log)});\n`);
  const env = { ...environmentWith(preload), ...NO_REPLAY, [EVIDENCE]: log };
  const child = start(command, { env, stdio: [0, keepsStdout ? 2 : 1, 2] });
  let isStopped = false;
  const stop = (signal: NodeJS.Signals): void => {
    isStopped = true;
    // A terminal has sent its Ctrl-C to the command as well.
    if (signal !== "SIGINT" || !process.stdin.isTTY) child.kill(signal);
  };
  process.on("SIGINT", stop).on("SIGTERM", stop);
  try {
    const failure = await new Promise<string | undefined>((done, fail) => {
      child.on("error", ({ message }) =>
        fail(new UsageError(`'${command[0]}' cannot be started: ${message}.`)),
      );
      child.on("exit", (code, signal) =>
        done(
          isStopped || code === 0
            ? undefined
            : signal
              ? `was ended by ${signal}`
              : `exited with ${code}`,
        ),
      );
    });
    // The last piece is empty, or a line that a process is still writing.
    const lines = readFileSync(log, "utf8").split("\n").slice(0, -1);
    return { failure, evidence: lines.map((line) => JSON.parse(line) as Evidence) };
  } finally {
    process.off("SIGINT", stop).off("SIGTERM", stop);
    // A daemon that the command has started may load it yet.
    writeFileSync(preload, "");
    rmSync(log, { force: true });
  }
}

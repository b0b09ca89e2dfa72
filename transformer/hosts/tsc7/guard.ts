/**
 * Between tsc's emit and ours, unlowered output lies on disk. If we end in between, for whatever
 * reason, a process of its own stops tsc and removes what that has written.
 *
 * tsc cannot be kept from writing there: `-b` refuses `--outDir`, and `--noEmit` in a referenced project,
 * and the API's own build has no `--watch` and few of tsc's options.
 */
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import type { Socket } from "node:net";
import { join } from "node:path";
import { stampOf } from "../../project/files/fingerprints.js";

/** A message to the guard process. Each field that is present replaces its last value. */
export interface Orders {
  readonly pid?: number | null;
  /** The files to remove unless they still have these stamps. */
  readonly files?: Readonly<Record<string, string | null>>;
}

export class Guard {
  readonly #child: ChildProcess;

  constructor() {
    // Detached, so that a signal to our process group does not reach it.
    this.#child = spawn(process.execPath, [join(__dirname, "guard-process.js")], {
      stdio: ["pipe", "ignore", "ignore"],
      detached: true,
      windowsHide: true,
    });
    this.#child.stdin!.on("error", () => {});
  }

  /** Takes these files to be right as they are now, and any later change to them to be unfinished. */
  async protect(fileNames: readonly string[]): Promise<Map<string, string | undefined>> {
    const stamps = new Map(fileNames.map((name) => [name, stampOf(name)]));
    await this.protectSince(stamps);
    return stamps;
  }

  protectSince(stamps: ReadonlyMap<string, string | undefined>): Promise<void> {
    return this.#send({
      files: Object.fromEntries([...stamps].map(([name, stamp]) => [name, stamp ?? null])),
    });
  }

  follow(compiler: ChildProcess): void {
    void this.#send({ pid: compiler.pid });
    compiler.on("exit", () => void this.#send({ pid: null }));
  }

  /** All is well, and the guard is not needed. */
  release(): void {
    this.#child.kill("SIGKILL");
    (this.#child.stdin as Socket).unref();
    this.#child.unref();
  }

  /** Makes the guard clean up now, and waits for it. */
  async trip(): Promise<void> {
    this.#child.stdin!.end();
    if (this.#child.exitCode === null) await once(this.#child, "exit");
  }

  #send(orders: Orders): Promise<void> {
    return new Promise((resolve) =>
      this.#child.stdin!.write(`${JSON.stringify(orders)}\n`, () => resolve()),
    );
  }
}

/**
 * Between tsc's emit and ours, unlowered output lies on disk. If we end in between, for whatever
 * reason, a process of its own stops tsc and removes what that has written.
 */
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import type { Socket } from "node:net";
import { join } from "node:path";
import { stampOf } from "../../../service/stamps.js";

/** One line to the guard. Each field that is there replaces what it had. */
export interface Orders {
  readonly pid?: number | null;
  /** The files to remove unless they still have these stamps. */
  readonly files?: Readonly<Record<string, string | null>>;
}

const SHELL = "/bin/sh";
/** A shell waits for far less than a second Node costs. The dot keeps the last line end from being trimmed. */
const WAIT_FIRST = 'orders=$(cat; echo .); printf %s "$orders" | "$0" "$1"';

export class Guard {
  readonly #child: ChildProcess;

  constructor() {
    const guard = [process.execPath, join(__dirname, "guard-process.js")];
    const [command, ...args] = existsSync(SHELL) ? [SHELL, "-c", WAIT_FIRST, ...guard] : guard;
    // Detached, so that a signal to our process group does not reach it.
    this.#child = spawn(command!, args, {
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

  /** Has it clean up now, and waits for that. */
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

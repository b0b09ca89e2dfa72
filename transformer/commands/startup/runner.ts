/** Runs the user's command under the probe, and the project's build. */
import type { ChildProcess } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isInProject } from "../../core/files.js";
import { environmentWith, start } from "../../project/processes/commands.js";
import { UsageError } from "../../project/reports/usage-error.js";
import type { Command } from "./commands.js";
import { withoutSideFiles } from "./side-files.js";
import { type Request, REQUEST, type Trace } from "./trace.js";

/** In seconds. */
const DEFAULT_LIMIT = 20;
/** How long a process gets to write its trace, in milliseconds. */
const GRACE = 10_000;
/** How many times as long a run may take while its effects are watched. */
const SLOWDOWN = 6;
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export interface Limits {
  /** Start-up is over at the first output that has this text, or after that many seconds. */
  readonly until: string | undefined;
  readonly seconds: number | undefined;
}

export interface Result {
  /** The exit code, or the signal. Undefined if it was stopped at its limit. */
  readonly status: number | string | undefined;
  readonly stdout: string;
  readonly stderr: string;
  /** In milliseconds. */
  readonly time: number;
}

export interface Run extends Result {
  readonly traces: readonly Trace[];
}

/** What is asked of the probe, beyond a mode. */
export type Probing = Pick<Request, "insertions" | "imports">;

/** A command that did not exit with 0. Its start-up says nothing about that of one that works. */
export class Failure extends UsageError {
  constructor(
    command: Command,
    { status, stderr }: Result,
    /** It did not choose to exit. */
    readonly isCrash: boolean,
  ) {
    super(
      `'${command.name}' exited with ${status}, so it is not measured.\n${stderr.trim()}`.trim(),
    );
  }
}

export class Runner {
  /** For files that last no longer than the runner. */
  readonly folder = mkdtempSync(join(tmpdir(), "lazyval-startup-"));
  #child: ChildProcess | undefined;
  #isInterrupted = false;
  readonly #interrupt = (): void => {
    this.#isInterrupted = true;
    this.#kill();
  };

  constructor(
    readonly root: string,
    readonly limits: Limits,
  ) {
    for (const signal of SIGNALS) process.on(signal, this.#interrupt);
  }

  close(): void {
    for (const signal of SIGNALS) process.off(signal, this.#interrupt);
    rmSync(this.folder, { recursive: true, force: true });
  }

  /** Throws if a signal has come since the last time. */
  async heed(): Promise<void> {
    await new Promise((resolve) => setTimeout(resolve, 1));
    if (!this.#isInterrupted) return;
    this.#isInterrupted = false;
    throw new UsageError("interrupted.");
  }

  async run(
    command: Command,
    mode: Request["mode"],
    probing?: Probing,
    variables?: object,
  ): Promise<Run> {
    const folder = mkdtempSync(join(this.folder, "run-"));
    const request: Request = { mode, folder, root: this.root, ...probing };
    const env = {
      ...environmentWith(require.resolve("./probe/index.js")),
      ...variables,
      [REQUEST]: join(folder, "request"),
    };
    try {
      writeFileSync(env[REQUEST], JSON.stringify(request));
      const result = await this.#spawn(
        command.words,
        { env },
        () => writeFileSync(join(folder, "stop"), ""),
        mode === "effects" ? SLOWDOWN : 1,
      );
      const names = readdirSync(folder).filter((name) => name.endsWith(".trace"));
      return {
        ...result,
        traces: names.map((name) => JSON.parse(readFileSync(join(folder, name), "utf8")) as Trace),
      };
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  /** The trace of the process that loaded most of the project. A package manager may have started that. */
  async trace(command: Command, mode: Request["mode"], probing?: Probing): Promise<Trace> {
    const { traces, ...result } = await this.run(command, mode, probing);
    const sizeOf = ({ modules = [] }: Trace): number =>
      modules.filter((one) => isInProject(this.root, one)).length;
    const [best] = traces.toSorted((a, b) => sizeOf(b) - sizeOf(a));
    if (result.status) {
      const isCrash = typeof result.status === "string" || traces.some((one) => one.hasCrashed);
      throw new Failure(command, result, isCrash || !best || !sizeOf(best));
    }
    if (best && sizeOf(best)) return withoutSideFiles(best);
    const old = traces.find(({ oldNode }) => oldNode)?.oldNode;
    if (old) {
      throw new UsageError(
        `startup needs the command to run on Node 22.15 or later, and it ran on ${old}.`,
      );
    }
    throw new UsageError(
      `'${command.name}' loaded none of this project's files on Node. Give a command that starts the project, such as: node dist/main.js`,
    );
  }

  /** `when` completes "it fails …". */
  async build(words: readonly string[], when: string, variables?: object): Promise<void> {
    const env = { ...environmentWith(), ...variables };
    const { status, stdout, stderr } = await this.#spawn(words, { env, cwd: this.root });
    if (status === 0) return;
    throw new UsageError(`'${words.join(" ")}' fails ${when}:\n${(stdout + stderr).trim()}`);
  }

  /** Without `stop`, no limit applies. */
  async #spawn(
    command: readonly string[],
    options: object,
    stop?: () => void,
    slowdown = 1,
  ): Promise<Result> {
    await this.heed();
    const { until, seconds } = this.limits;
    const started = performance.now();
    const child = start(command, {
      // A group of its own, so that what it starts can be ended with it.
      detached: process.platform !== "win32",
      stdio: ["ignore", "pipe", "pipe"],
      ...options,
    });
    this.#child = child;
    const output = { stdout: "", stderr: "" };
    const timers: NodeJS.Timeout[] = [];
    let stopped: { time: number; isLate: boolean } | undefined;
    const end = (isLate: boolean): void => {
      if (stopped || !stop) return;
      stopped = { time: performance.now() - started, isLate };
      stop();
      timers.push(setTimeout(() => this.#kill(), GRACE));
    };
    timers.push(setTimeout(end, (seconds ?? DEFAULT_LIMIT) * 1000 * slowdown, true));
    for (const name of ["stdout", "stderr"] as const) {
      child[name]!.setEncoding("utf8").on("data", (text: string) => {
        if (stopped) return;
        output[name] += text;
        const at = stop && until ? output[name].indexOf(until) : -1;
        if (at < 0) return;
        output[name] = output[name].slice(0, at + until!.length);
        end(false);
      });
    }
    try {
      const status = await new Promise<number | string>((resolve, reject) => {
        child.on("error", ({ message }) =>
          reject(new UsageError(`'${command[0]}' cannot be started: ${message}.`)),
        );
        child.on("close", (code, signal) => resolve(code ?? signal!));
      });
      const time = stopped?.time ?? performance.now() - started;
      await this.heed();
      if (stopped?.isLate && (until || !seconds)) {
        throw new UsageError(
          until
            ? `the command did not print '${until}' within ${seconds ?? DEFAULT_LIMIT} seconds.`
            : `the command did not end within ${DEFAULT_LIMIT} seconds. Say when its start-up is over, with --until TEXT or --timeout SECONDS.`,
        );
      }
      return { ...output, status: stopped ? undefined : status, time };
    } finally {
      timers.forEach(clearTimeout);
      this.#kill();
      this.#child = undefined;
    }
  }

  #kill(): void {
    try {
      if (this.#child?.pid) process.kill(-this.#child.pid, "SIGKILL");
    } catch {
      // The group has ended, or the system has no groups.
      this.#child?.kill("SIGKILL");
    }
  }
}

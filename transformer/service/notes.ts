/**
 * Says which rows of `loggers` missed, once a build is over: the projects of one build may share their
 * rows. These are notes and not warnings, so `strict` lets them pass.
 */
import { PRESETS } from "../features/loggers/presets.js";
import type { LoggerUse } from "../features/loggers/unmatched.js";
import type { Pipeline } from "../pipeline.js";

export class LoggerNotes {
  readonly #projects = new Set<unknown>();
  readonly #uses: LoggerUse[] = [];

  /** Looks at the first program of each project. */
  add(project: unknown, { analysis }: Pipeline): void {
    if (!analysis.hasLoggers || this.#projects.has(project)) return;
    if (!this.#projects.size) process.once("exit", () => process.stderr.write(this.#text()));
    this.#projects.add(project);
    this.#uses.push(...analysis.loggerUse());
  }

  /** A bundler may come upon files that the first program did not have. */
  addUse(row: string): void {
    if (!this.#isUsed(row)) this.#uses.push({ row, isUsed: true });
  }

  #isUsed(row: string): boolean {
    return this.#uses.some((use) => use.row === row && use.isUsed);
  }

  #text(): string {
    const notes = [...new Set(this.#uses.map(({ row }) => row))].map((row) => {
      const { likely } = this.#uses.find((use) => use.row === row && use.likely) ?? {};
      if (this.#isUsed(row) && !likely) return "";
      const finding = this.#isUsed(row) ? "misses most calls" : "matches no call";
      return `lazyval: note: the logger "${row}" ${finding} in this build. ${adviceFor(row, likely)}\n`;
    });
    return notes.join("");
  }
}

function adviceFor(row: string, likely: LoggerUse["likely"]): string {
  if (!likely) return "Calls are found by the type that declares their method.";
  const { type, from, calls } = likely;
  const keys = `"from": ${JSON.stringify(from)}, "types": ["${type}"]`;
  const found = `${calls} ${calls === 1 ? "call goes" : "calls go"} through the type '${type}'.`;
  return Object.hasOwn(PRESETS, row)
    ? `${found} If it stands for that logger, add { ${keys}, "like": "${row}" }.`
    : `${found} If that is the one, write ${keys}.`;
}

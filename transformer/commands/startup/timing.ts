/** Times builds against each other. They take turns, so that a change in the machine's speed hits all alike. */
import { join } from "node:path";
import type { Command } from "./commands.js";
import type { Run, Runner } from "./runner.js";

const LEAST_ROUNDS = 5;
const MOST_ROUNDS = 15;
/** No further round starts once `lazyval startup` has run for this many seconds. */
const PATIENCE = 40;
/** Nor does one start if every ratio is known within this, or lies far below 1. */
const NARROW = 0.08;
/** A smaller change is not worth reporting, however steady. */
const LEAST_CHANGE = 0.03;

export interface Variant {
  /** Puts its files in place. */
  readonly prepare?: () => void;
  readonly hasCompileCache: boolean;
}

/** Medians, in milliseconds. The true ratio lies between `low` and `high` with a confidence of about 90%. */
export interface Ratio {
  readonly before: number;
  readonly after: number;
  readonly ratio: number;
  readonly low: number;
  readonly high: number;
}

export interface Comparison {
  readonly runs: number;
  readonly cpu: Ratio;
  /** Undefined for a command that is stopped after a fixed time. */
  readonly time: Ratio | undefined;
  readonly verdict: "faster" | "slower" | "within the noise";
}

/** The runs, by variant and then by command. */
export async function interleave(
  runner: Runner,
  commands: readonly Command[],
  variants: readonly [Variant, Variant],
  patience = PATIENCE,
): Promise<Run[][][]> {
  const runs = variants.map(() => commands.map((): Run[] => []));
  const isClear = (): boolean =>
    runs[0]!.every((before, at) => {
      const { low, high } = compare(runner, before, runs[1]![at]!).cpu;
      return high - low < NARROW || high < 1 - NARROW * 2;
    });
  for (
    let round = 0;
    round <= LEAST_ROUNDS || (round <= MOST_ROUNDS && process.uptime() < patience && !isClear());
    round++
  ) {
    for (const [index, { prepare, hasCompileCache }] of round % 2
      ? [...variants.entries()].reverse()
      : variants.entries()) {
      // The first round only fills the caches, of which each variant has its own.
      if (!round && !hasCompileCache) continue;
      const variables = hasCompileCache
        ? { NODE_COMPILE_CACHE: join(runner.folder, `cache-${index}`) }
        : {};
      prepare?.();
      for (const [at, command] of commands.entries()) {
        const run = await runner.run(command, "clock", {}, variables);
        if (round) runs[index]![at]!.push(run);
      }
    }
  }
  return runs;
}

function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
}

/** The interval is that of the sign test, which assumes nothing about how times are distributed. */
function ratioOf(before: readonly number[], after: readonly number[]): Ratio {
  const ratios = before.map((time, at) => after[at]! / time).sort((a, b) => a - b);
  const outside = Math.max(
    0,
    Math.floor((ratios.length - 1) / 2 - 0.82 * Math.sqrt(ratios.length)),
  );
  return {
    before: median(before),
    after: median(after),
    ratio: median(ratios),
    low: ratios[outside]!,
    high: ratios.at(-1 - outside)!,
  };
}

export function compare(
  { limits }: Runner,
  before: readonly Run[],
  after: readonly Run[],
): Comparison {
  const by = (measure: (run: Run) => number): Ratio =>
    ratioOf(before.map(measure), after.map(measure));
  const cpu = by(({ traces }) => traces.reduce((sum, trace) => sum + trace.cpu, 0));
  const time = limits.until || before[0]!.status !== undefined ? by((run) => run.time) : undefined;
  const ratios = time ? [cpu, time] : [cpu];
  const verdict = ratios.some(({ ratio, low }) => low > 1 && ratio > 1 + LEAST_CHANGE)
    ? "slower"
    : ratios.some(({ ratio, high }) => high < 1 && ratio < 1 - LEAST_CHANGE)
      ? "faster"
      : "within the noise";
  return { runs: before.length, cpu, time, verdict };
}

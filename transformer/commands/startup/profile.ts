/** What one command costs, does and reads as it starts. */
import { cached } from "../../core/collections.js";
import { watchedAt } from "../../project/profiling/instrument.js";
import type { Outline, Use } from "../../project/profiling/outline.js";
import type { Observation } from "./observe.js";
import type { Project } from "./project.js";
import type { Runner } from "./runner.js";
import type { Effect, Trace } from "./trace.js";

/** A use, in the module that has it. */
export interface Read {
  readonly module: string;
  readonly outline: Outline;
  readonly use: Use;
  /** The modules and constants that were running when it was read. That is "" after loading. */
  readonly owners: readonly string[];
}

export interface Profile extends Observation {
  /** The time that the real files take, and the part of it before they start, in milliseconds. */
  readonly total: number;
  readonly start: number;
  /** In milliseconds, by module or constant. */
  readonly costs: ReadonlyMap<string, number>;
  /** The fastest of the traced runs. */
  readonly timed: Trace;
  readonly effects: readonly Effect[];
  readonly reads: readonly Read[];
}

export async function profile(
  runner: Runner,
  project: Project,
  observation: Observation,
  total: number,
  runs: number,
): Promise<Profile> {
  const { command, graph, loaded } = observation;
  const { probing } = project;
  const imports = project.bundle ? graph.edges.map(({ from, to }) => [from, to] as const) : [];
  const watched = await runner.trace(command, "effects", { ...probing, imports });
  const traces: Trace[] = [];
  while (traces.length < runs) traces.push(await runner.trace(command, "costs", probing));
  const timed = traces.sort((a, b) => a.end - b.end)[0]!;
  const reads = graph.modules.flatMap((module) => {
    const outline = loaded.has(module) ? project.outlineOf(module) : undefined;
    return (outline?.uses ?? []).flatMap((use, index) => {
      const isWatched = use.entry ?? watchedAt(outline!, use);
      const owners = isWatched ? watched.reads[module]?.[index] : [use.isAtTop ? module : ""];
      return owners ? { module, outline: outline!, use, owners } : [];
    });
  });
  // Tracing slows the program, so its shares are applied to the time of the real files.
  const start = Math.min(timed.start, total / 2);
  const scale = Math.min(1, (total - start) / (timed.end - timed.start));
  const costs = new Map(
    [...leastCosts(traces, project)].map(([owner, cost]) => [owner, cost * scale]),
  );
  return { ...observation, total, start, costs, timed, effects: watched.effects, reads };
}

function leastCosts(runs: readonly Trace[], project: Project): Map<string, number> {
  const all = new Map<string, number[]>();
  const { runsSources, sources } = project;
  for (const [index, { spans }] of runs.entries()) {
    for (const { owner, phase, start, end } of spans) {
      // That is lazyval's own compiler at work, and no tag should be there to spare it.
      if (runsSources && phase !== "run" && sources.has(owner)) continue;
      const sums = cached(all, owner, () => []);
      sums[index] = (sums[index] ?? 0) + end - start;
    }
  }
  return new Map([...all].map(([owner, sums]) => [owner, Math.min(...sums.filter(() => true))]));
}

/** `lazyval startup` without `--check`: the report, and with `--write` the tags and their gain. */
import { writeFileSync } from "node:fs";
import { UsageError } from "../../project/reports/usage-error.js";
import { pathOf } from "../../project/set-up/draft.js";
import type { Package } from "../../project/set-up/packages.js";
import { count, quoted } from "../../project/reports/words.js";
import { type Advice, advise } from "./advise.js";
import { type Allowance, allowanceOf, ALLOWANCES, sizeOf, writeAllowances } from "./allowances.js";
import { type Command, commandFromLine, programsOf } from "./commands.js";
import type { Forecast } from "./forecast.js";
import { filesOf, observe, type Subject } from "./observe.js";
import { type Profile, profile } from "./profile.js";
import { compileCacheAdvice, format, formatTimes, reportOn, traceEvents } from "./report.js";
import type { Tag } from "./tags.js";
import { compare, type Comparison, interleave } from "./timing.js";
import { write } from "./write.js";

const CLOCKED_RUNS = 2;
/** In seconds. */
const CACHE_PATIENCE = 6;
/** The ratio from which it is advised. */
const CACHE_PAYS = 0.95;
/** In kilobytes. */
const CACHE_WORTHY = 100;

export interface Wishes {
  readonly write?: boolean | undefined;
  readonly json?: boolean | undefined;
  readonly trace?: string | undefined;
}

export async function improve(
  subject: Subject,
  pack: Package,
  allowances: ReadonlyMap<string, Allowance>,
  wishes: Wishes,
): Promise<void> {
  const { runner, traces } = subject;
  const say = (text: string): void => void (wishes.json || console.log(`${text}\n`));
  const advice = await adviceFor(subject);
  const { project, forecasts, groups } = advice;
  await runner.heed();
  const report = reportOn(advice);
  say(format(report));
  if (wishes.trace) writeTrace(wishes.trace, advice);
  if (project.runsSources) {
    const [shipped] = programsOf(pack).values();
    const warning =
      "The command compiles its sources as it starts, so its times say nothing about a built file.";
    if (
      wishes.write &&
      shipped &&
      ![...project.sources.keys()].some((module) => pathOf(module) === shipped)
    ) {
      throw new UsageError(`${warning} Give the one that users run: node ${quoted(shipped)}`);
    }
    say(warning);
  }

  const tags = groups.flatMap((group) => group.tags);
  const places = tags.flatMap((tag) => tag.places);
  const outcome = wishes.write && tags.length ? await write(subject, project, places) : undefined;
  if (outcome) {
    const files = new Set(places.map(({ fileName }) => fileName));
    say(
      outcome.isKept
        ? `Added ${count(places.length, "tag")} to ${count(files.size, "file")}. The exit codes and the output are the same.`
        : "The tags gained nothing that can be told from the noise, so they are taken out again.",
    );
    say(
      [...traces.keys()].map((command, at) => formatTimes(command, outcome.gains[at]!)).join("\n"),
    );
  }
  const kept = outcome?.isKept ? tags : [];
  const heaviest = mostLoaded(forecasts, kept);
  const withCache = project.runsSources ? undefined : await timeCompileCache(subject, heaviest);
  if (withCache?.verdict === "faster" && withCache.cpu.ratio < CACHE_PAYS) {
    const { command, real } = heaviest;
    const entry = filesOf(project.root, [real])[0]!;
    say(
      `Node's compile cache would help${kept.length ? " further" : ""}:\n\n${formatTimes(command, withCache)}`,
    );
    say(compileCacheAdvice(pathOf(entry), real.esModules.includes(entry)));
  }
  if (wishes.write) {
    const programs = programsOf(pack);
    const all = new Map(allowances);
    for (const [at, forecast] of forecasts.entries()) {
      const { name, line } = forecast.profile.command;
      const key =
        [...all.keys()].find((other) => commandFromLine(other, programs).line === line) ?? name;
      const after = outcome?.isKept ? outcome.traces[at] : undefined;
      all.set(key, allowanceOf(project, forecast, kept, after, all.get(key)));
    }
    writeAllowances(all);
    say(
      `${ALLOWANCES} says what each command may load. Commit it, and run 'lazyval startup --check' in CI.`,
    );
  } else if (tags.length) say("With --write, it adds these tags and measures the gain.");
  if (outcome?.isKept) say(`No other command was tried. Now run ${testsOf(pack)}`);
  if (wishes.json) {
    const commands = report.commands.map((one, at) => ({
      ...one,
      withTags: outcome?.gains[at],
      withCompileCache: one.command === heaviest.command.name ? withCache : undefined,
    }));
    const rounded = (_: string, value: unknown): unknown =>
      typeof value === "number" ? Number(value.toFixed(2)) : value;
    console.log(JSON.stringify({ ...report, commands, isWritten: !!outcome?.isKept }, rounded, 2));
  }
}

async function adviceFor(subject: Subject): Promise<Advice> {
  const { runner, traces } = subject;
  const totals = new Map<Command, number>();
  for (const command of traces.keys()) {
    const times: number[] = [];
    while (times.length < CLOCKED_RUNS) times.push((await runner.run(command, "clock")).time);
    totals.set(command, Math.min(...times));
  }
  const [project, profiles] = await observe(subject, async (seen, observations) => {
    const all: Profile[] = [];
    for (const one of observations) {
      all.push(
        await profile(runner, seen, one, totals.get(one.command)!, observations.length > 2 ? 2 : 3),
      );
    }
    return [seen, all] as const;
  });
  return advise(project, profiles);
}

/** The command that has most to gain from the compile cache. */
function mostLoaded(forecasts: readonly Forecast[], tags: readonly Tag[]): Profile {
  const costOf = (forecast: Forecast): number => forecast.costOf(forecast.running(new Set(tags)));
  return forecasts.toSorted((a, b) => costOf(b) - costOf(a))[0]!.profile;
}

/** Undefined if the program has the cache, or next to nothing to compile. */
async function timeCompileCache(
  { runner }: Subject,
  { command, real }: Profile,
): Promise<Comparison | undefined> {
  const size = real.modules.reduce((sum, module) => sum + sizeOf(module), 0);
  if (real.hasCompileCache || size < CACHE_WORTHY) return undefined;
  const variants = [{ hasCompileCache: false }, { hasCompileCache: true }] as const;
  const [without, cached] = await interleave(
    runner,
    [command],
    variants,
    process.uptime() + CACHE_PATIENCE,
  );
  return compare(runner, without![0]!, cached![0]!);
}

function writeTrace(path: string, advice: Advice): void {
  try {
    writeFileSync(path, JSON.stringify(traceEvents(advice)));
  } catch (error) {
    throw new UsageError(`${path} cannot be written: ${(error as Error).message}.`);
  }
}

function testsOf({ scripts, manager }: Package): string {
  const tests = [...scripts.keys()].filter((name) =>
    /^test(?!.*(?:watch|dev|debug|cov))/.test(name),
  );
  const lines = (tests.includes("test") ? ["test"] : tests).map(
    (name) => `${manager} run ${quoted(name)}`,
  );
  return lines.length ? `the tests: ${lines.join(" && ")}` : "your tests.";
}

/** From a few runs of the command to the tags that it should get. */
import { cached } from "../../core/collections.js";
import { readSource } from "../../core/files.js";
import { Workspace } from "../../project/sessions/workspace.js";
import { findCandidates, type Tag } from "./candidates.js";
import { Chooser, type Group } from "./choose.js";
import { byFile, taggedText } from "./comments.js";
import type { Project } from "./project.js";
import type { Runner } from "./runner.js";
import { Safety } from "./safety.js";
import type { Trace } from "./trace.js";

const TIMED_RUNS = 3;
/** A tag has to save this share of the run, and this many milliseconds. */
const LEAST_SHARE = 0.003;
const LEAST_TIME = 1;

export interface Advice {
  /** The fastest of the timed runs. */
  readonly timed: Trace;
  /** In milliseconds, by module or constant: the least of those runs. */
  readonly costs: ReadonlyMap<string, number>;
  readonly groups: readonly Group[];
  /** What would pay, were it safe. */
  readonly passedOver: readonly (Group & { readonly tag: Tag; readonly reason: string })[];
}

export async function advise(runner: Runner, project: Project): Promise<Advice> {
  const insertions = Object.fromEntries(
    [...project.outlines].map(([module, one]) => [module, one.insertions]),
  );
  const { effects } = await runner.trace("effects", insertions);
  const runs: Trace[] = [];
  while (runs.length < TIMED_RUNS) runs.push(await runner.trace("costs", insertions));
  const timed = runs.sort((a, b) => a.end - b.end)[0]!;
  const costs = leastCosts(runs);

  const candidates = findCandidates(project, new Safety(project, effects));
  const total = [...costs.values()].reduce((sum, cost) => sum + cost, timed.start);
  // A constant that is no candidate is part of its module.
  const owned = new Map<string, number>();
  for (const [owner, cost] of costs) {
    const key = candidates.constants.has(owner) ? owner : owner.replace(/#[^/]*$/, "");
    owned.set(key, (owned.get(key) ?? 0) + cost);
  }
  const chooser = new Chooser(
    project.graph,
    candidates,
    owned,
    Math.max(LEAST_TIME, total * LEAST_SHARE),
  );
  const refusals = new Map<Tag, string>();
  const reasonAgainst = (tag: Tag): string | undefined => refusals.get(tag) ?? tag.obstacle();
  const known = new Set(errorsWith(project, []));
  const newErrors = (tags: readonly Tag[]): string[] =>
    errorsWith(project, tags).filter((error) => !known.has(error));
  for (;;) {
    const groups = chooser.choose((tag) => !reasonAgainst(tag));
    const tags = groups.flatMap((group) => group.tags);
    const refused = refusedAmong(tags, newErrors);
    if (refused) {
      refusals.set(refused.tag, `the compiler refuses the tag: ${refused.error}`);
      continue;
    }
    const passedOver = chooser
      .choose(() => true, tags)
      .flatMap((group) => {
        const tag = group.tags.find(reasonAgainst);
        return tag ? [{ ...group, tag, reason: reasonAgainst(tag)! }] : [];
      });
    return { timed, costs, groups, passedOver };
  }
}

function leastCosts(runs: readonly Trace[]): Map<string, number> {
  const all = new Map<string, number[]>();
  for (const [index, { spans }] of runs.entries()) {
    for (const { owner, start, end } of spans) {
      const sums = cached(all, owner, () => []);
      sums[index] = (sums[index] ?? 0) + end - start;
    }
  }
  return new Map([...all].map(([owner, sums]) => [owner, Math.min(...sums.filter(() => true))]));
}

/** The first tag that brings an error, found by halving. */
function refusedAmong(
  tags: readonly Tag[],
  errorsOf: (tags: readonly Tag[]) => string[],
): { tag: Tag; error: string } | undefined {
  let [error] = tags.length ? errorsOf(tags) : [];
  if (!error) return undefined;
  let [good, bad] = [0, tags.length];
  while (bad - good > 1) {
    const middle = (good + bad) >> 1;
    const [found] = errorsOf(tags.slice(0, middle));
    if (found) [bad, error] = [middle, found];
    else good = middle;
  }
  return { tag: tags[bad - 1]!, error };
}

/** What lazyval would report in the whole project. Under `strict` a warning would stop the build too. */
function errorsWith({ sources }: Project, tags: readonly Tag[]): string[] {
  const workspace = new Workspace({});
  try {
    for (const [fileName, places] of byFile(tags.flatMap((tag) => tag.places))) {
      workspace.ownerOf(fileName).supply(fileName, taggedText(readSource(fileName)!, places));
    }
    const sessions = new Set(
      [...sources.values()].map(({ fileName }) => workspace.ownerOf(fileName)),
    );
    return [...sessions].flatMap(({ pipeline }) =>
      pipeline.compiler.files().flatMap(({ key, fileName }) => {
        const file = pipeline.analysis.mayConcern(key) && pipeline.compiler.sourceFile(key);
        const problems = file ? [...pipeline.problems(file), ...pipeline.warnings(file)] : [];
        return problems.map(
          ({ text }) =>
            `${text.replace(/^lazyval: |\. [^]*/g, "")}, in ${fileName.split("/").at(-1)}`,
        );
      }),
    );
  } finally {
    workspace.close();
  }
}

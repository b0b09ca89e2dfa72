/** Makes the plan of one file, by asking each feature. */
import type { Context } from "../features/context.js";
import { findDeferred } from "../features/deferred/find.js";
import { FEATURES } from "../features/index.js";
import type { Plan, Sites } from "../features/plan.js";
import { everyTag } from "../tags/file-tags.js";
import { calleeOf, dottedName } from "../typescript/tree.js";
import type { SourceFile } from "../typescript/types.js";

type Finder = (context: Context) => readonly unknown[];

function sitesBy(run: (find: Finder) => readonly unknown[]): Sites {
  const finders = FEATURES.flatMap(({ find }) => Object.entries<Finder>(find));
  return Object.fromEntries(finders.map(([kind, find]) => [kind, run(find)])) as unknown as Sites;
}

export function planFile(context: Context): Omit<Plan, "problems"> {
  const { file, tagIndex, once } = context;
  const sites = sitesBy(once);
  for (const check of FEATURES.flatMap(({ checks = [] }) => checks)) check(context);
  const tags = everyTag(tagIndex.tagsIn(file));
  return { file, tags, sites, deferred: once(findDeferred), vitestName: vitestNameIn(context) };
}

function vitestNameIn({ syntax, nodeIndex }: Context): string | undefined {
  const names = nodeIndex.calls.map((call) => dottedName(syntax, calleeOf(syntax, call)) ?? "");
  return names.find((name) => /^vi(test)?\.hoisted$/.test(name))?.split(".")[0];
}

export function emptyPlan(file: SourceFile): Plan {
  return {
    file,
    problems: [],
    tags: new Map(),
    sites: sitesBy(() => []),
    deferred: new Set(),
    vitestName: undefined,
  };
}

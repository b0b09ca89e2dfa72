/**
 * A Vue or Svelte component is lowered in two passes: its script's `calls`, while they still have types,
 * and then the `imports` that its compiled code reads, in script and template alike.
 */
import type { Intrinsic } from "../features/intrinsics/sites.js";
import type { Plan } from "../features/plan.js";
import { emptyPlan } from "./planner.js";

export type Pass = "calls" | "imports";

export function planFor(pass: Pass, plan: Plan): Plan {
  const { file, sites } = plan;
  const isOfImport = (call: Intrinsic): boolean =>
    "subject" in call && call.subject.kind === "binding";
  const intrinsics = sites.intrinsics.filter((call) => isOfImport(call) === (pass === "imports"));
  if (pass === "calls") {
    return { ...plan, sites: { ...sites, intrinsics, reads: [], destructurings: [], modules: [] } };
  }
  const { destructurings, modules } = sites;
  const reads = sites.reads.filter(({ local }) => !local);
  const empty = emptyPlan(file);
  return {
    ...empty,
    sites: { ...empty.sites, intrinsics, reads, destructurings, modules },
  };
}

/** What the analysis found in one file: all that lowering may know. */
import type { Problem } from "../diagnostics/problems.js";
import type { Tag } from "../tags/file-tags.js";
import type { Node, SourceFile } from "../typescript/types.js";

/** The places to rewrite, as one list for each kind. A feature adds its kinds in its own `sites.ts`. */
export interface Sites {}

export interface Plan {
  readonly file: SourceFile;
  readonly problems: readonly Problem[];
  readonly tags: ReadonlyMap<Node, Tag>;
  readonly sites: Sites;
  /** Every expression, and tagged constant's pattern, that runs later than it is written. */
  readonly deferred: ReadonlySet<Node>;
  /** The name of Vitest's `vi`, if the file has code that `vi.hoisted` moves above its imports. */
  readonly vitestName: string | undefined;
}

export function needsLowering({ sites }: Plan): boolean {
  return Object.values(sites).some((list: readonly unknown[]) => list.length > 0);
}

/** Differs between two plans for the same text exactly if they do. Empty if we leave the file alone. */
export function fingerprint(plan: Plan): string {
  if (!needsLowering(plan) && !plan.tags.size && !plan.problems.length) return "";
  return JSON.stringify([plan.problems, plan.sites], (_, value: Partial<Node> | undefined) =>
    typeof value?.forEachChild === "function" ? `${value.pos}-${value.end}` : value,
  );
}

/** What was found in each file, for hosts that see the same files in one program after another. */
import { WalkCache } from "../prefilter/walk-cache.js";
import type { NodeIndex } from "../scope/node-index.js";
import type { Variables } from "../scope/variables.js";
import type { TagCache } from "../tags/tag-index.js";
import { SpecifierCache } from "../typescript/specifiers.js";
import type { SourceFile } from "../typescript/types.js";

export interface AnalysisCache extends TagCache {
  readonly specifiers: SpecifierCache;
  readonly nodeIndexes: WeakMap<SourceFile, NodeIndex>;
  readonly variables: WeakMap<SourceFile, Variables>;
  readonly walks: WalkCache;
}

export function createAnalysisCache(): AnalysisCache {
  return {
    tags: new WeakMap(),
    scans: new Map(),
    specifiers: new SpecifierCache(),
    nodeIndexes: new WeakMap(),
    variables: new WeakMap(),
    walks: new WalkCache(),
  };
}

import { append } from "../collections.js";
import type { Node } from "../typescript/types.js";
import type { Rewrites } from "./rewrites.js";

/** For each node that has an edit below it, the children that lead to one, in source order. */
export function editedPathsOf(rewrites: Rewrites): Map<Node, Node[]> {
  const editedPaths = new Map<Node, Node[]>();
  const seen = new Set<Node>();
  for (const edited of rewrites.keys()) {
    for (let node = edited; node.parent && !seen.has(node); node = node.parent) {
      seen.add(node);
      append(editedPaths, node.parent, node);
    }
  }
  for (const children of editedPaths.values()) children.sort((a, b) => a.pos - b.pos);
  return editedPaths;
}

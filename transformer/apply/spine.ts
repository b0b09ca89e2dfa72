import { append } from "../collections.js";
import type { Node } from "../compiler/types.js";
import type { Rewrites } from "../lower/rewrites.js";

/** For each node that has an edit below it, the children that lead to one, in source order. */
export function spineOf(rewrites: Rewrites): Map<Node, Node[]> {
  const spine = new Map<Node, Node[]>();
  const seen = new Set<Node>();
  for (const edited of rewrites.keys()) {
    for (let node = edited; node.parent && !seen.has(node); node = node.parent) {
      seen.add(node);
      append(spine, node.parent, node);
    }
  }
  for (const children of spine.values()) children.sort((a, b) => a.pos - b.pos);
  return spine;
}

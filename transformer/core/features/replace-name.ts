import { type Code, js } from "../emit/code.js";
import type { Node } from "../typescript/types.js";
import type { Lowering } from "./lowering.js";

/** Puts code in the place of a name. In `{ name }`, the property keeps its key. */
export function replaceName({ syntax, rewrites }: Lowering, node: Node, value: Code): void {
  const { parent } = node;
  rewrites.replace(node, value);
  if (syntax.is(parent, "ShorthandPropertyAssignment") && parent.name === node) {
    const { text } = parent.name;
    rewrites.replace(parent, js`${text === "__proto__" ? '["__proto__"]' : text}: ${node}`);
  }
}

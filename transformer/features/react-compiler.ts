/** Finds the code that React Compiler may take, which has to be lowered to forms that it accepts. */
import { cached } from "../collections.js";
import { contains, findAncestor } from "../compiler/tree.js";
import type { Node } from "../compiler/types.js";
import type { Context } from "./context.js";

/**
 * Whether a node may be in a component or hook. Those are known by their JSX, their calls of hooks, or
 * a directive. A false match only costs a slower form.
 */
export function componentTest(context: Context): (node: Node) => boolean {
  const { syntax, file } = context;
  const statements = new Map<Node, boolean>();
  let hasDirective: boolean | undefined;
  return (node) => {
    if ((hasDirective ??= /\buse (?:memo|forget)/.test(file.text))) return true;
    const top = findAncestor(node, ({ parent }) => syntax.is(parent, "SourceFile"))!;
    return cached(
      statements,
      top,
      () =>
        context.nodeIndex.markup.some((element) => contains(top, element)) ||
        /\buse[A-Z\d]/.test(file.text.slice(top.pos, top.end)),
    );
  };
}

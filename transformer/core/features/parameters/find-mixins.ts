/** A mixin knows nothing of the class that it extends, so its result is marked where it is applied. */
import type ts from "typescript";
import { outermost } from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { Context } from "../context.js";

export function findMixins(context: Context): Node[] {
  const { syntax, checker, tagIndex, signatures, nodeIndex, visibility } = context;
  if (!tagIndex.hasConstructors || !visibility.everything) return [];
  const deferring = <Item extends Node>(nodes: readonly Item[]): Item[] => {
    const callables = signatures.of(checker.typesAt(nodes), "construct");
    return nodes.filter((_, index) => callables[index]!.pattern);
  };
  const calls = nodeIndex.calls.filter(
    (node): node is ts.CallExpression =>
      syntax.is(node, "CallExpression") &&
      node.arguments.length > 0 &&
      !syntax.isOptionalChain(node) &&
      !syntax.is(outermost(syntax, node).parent, "ExpressionStatement"),
  );
  const partsOf = (node: Node): Node[] =>
    syntax.is(node, "ArrayLiteralExpression") ? [...node.elements] : [node];
  return deferring(calls).filter((call) => deferring(call.arguments.flatMap(partsOf)).length);
}

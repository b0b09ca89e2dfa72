/** Finds the functions that do not escape: every use is a direct call that gives all their tagged parameters. */
import { hasRest } from "../../tags/patterns.js";
import { calleeOf, hasModifier, labelOf, nameNodeOf, unwrap } from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import { planCalls } from "../calls/find.js";
import { holderOf } from "../calls/static-callees.js";
import type { Context } from "../context.js";
import { jsxFactoriesOf } from "../reads/implicit.js";
import { planFunctions } from "./find.js";
import type { TaggedFunction } from "./sites.js";

export function findNonEscaping(context: Context): Set<Node> {
  const functions = context.once(planFunctions);
  const calls = context.once(planCalls);
  const { syntax, nodeIndex, variables } = context;
  if (!functions.size || nodeIndex.identifiers.some(({ text }) => text === "eval")) {
    return new Set();
  }
  const outside = new Set([
    ...nodeIndex.exported.map(({ text }) => text),
    ...jsxFactoriesOf(context),
  ]);
  const complete = new Set(
    calls
      .filter(
        ({ staticCallee, isDirect, pattern, offset, arguments: { length } }) =>
          staticCallee?.pattern === pattern &&
          isDirect &&
          length + offset > pattern.lastIndexOf("d"),
      )
      .map(({ node }) => unwrap(syntax, calleeOf(syntax, node))),
  );
  const isNonEscaping = ({ node, direct, pattern }: TaggedFunction): boolean => {
    const holder = direct && !hasRest(pattern) && holderOf(context, node);
    return (
      !!holder &&
      !(holder !== node && nameNodeOf(node)) &&
      !hasModifier(syntax, holder, "ExportKeyword") &&
      !outside.has(labelOf(syntax, holder)) &&
      variables.referencesTo(holder).every((name) => complete.has(name))
    );
  };
  return new Set([...functions.values()].filter(isNonEscaping).map(({ node }) => node));
}

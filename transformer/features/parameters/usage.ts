/** Finds the tagged parameters whose uses are simple enough for a cheaper state than the general one. */
import {
  findAncestor,
  isParameterProperty,
  parametersOf,
  runsLater,
  suspends,
} from "../../compiler/tree.js";
import type { Node } from "../../compiler/types.js";
import { planCalls } from "../calls/find.js";
import type { Context } from "../context.js";
import { findDeferred } from "../deferred/find.js";
import { planIntrinsics } from "../intrinsics/find.js";
import { inspectedNames } from "../intrinsics/sites.js";
import type { TaggedFunction } from "./sites.js";

export function parameterUsage(
  context: Context,
): (planned: TaggedFunction) => Pick<TaggedFunction, "onlyRead" | "confined"> {
  const { syntax, tags, variables, once } = context;
  const [calls, intrinsics, deferred] = [once(planCalls), once(planIntrinsics), once(findDeferred)];
  const special = inspectedNames(intrinsics);
  for (const { forwards } of calls.flatMap((call) => call.arguments)) {
    if (forwards) special.add(forwards.node);
  }
  return ({ node, early }) => {
    const onlyRead = parametersOf(syntax, node).filter(
      (parameter) =>
        tags.get(parameter)?.options.length === 0 &&
        !parameter.dotDotDotToken &&
        !early.has(parameter) &&
        !isParameterProperty(syntax, parameter) &&
        !variables.referencesTo(parameter).some((name) => special.has(name)),
    );
    const isOwn = (name: Node): boolean => {
      const boundary = findAncestor(
        name,
        (inner) => deferred.has(inner) || runsLater(syntax, inner),
      );
      return boundary === node.body;
    };
    const confined = suspends(syntax, node)
      ? []
      : onlyRead.filter((parameter) => variables.referencesTo(parameter).every(isOwn));
    return { onlyRead: new Set(onlyRead), confined: new Set(confined) };
  };
}

/** Finds the enum members that name something tagged, and whose values TypeScript works out. */
import { contains } from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { Context } from "../context.js";
import { planImports } from "../imports/find.js";
import { findUses } from "../reads/find.js";
import type { EnumValue } from "./sites.js";

export function findEnumValues(context: Context): EnumValue[] {
  const { checker, nodeIndex, once } = context;
  const reads = [...once(findUses).values(), ...once(planImports).flatMap((one) => one.reads)];
  return nodeIndex.enumMembers.flatMap((member) => {
    const { initializer } = member;
    if (!initializer || !reads.some(({ node }) => contains(initializer, node))) return [];
    const value = checker.constantValueOf(member);
    return value === undefined ? [] : [{ initializer, value }];
  });
}

/** The reads that are left once those values have taken the place of their initializers. */
export function outsideEnumValues<Each extends { node: Node }>(
  context: Context,
  reads: readonly Each[],
): Each[] {
  const values = context.once(findEnumValues);
  return reads.filter(({ node }) => !values.some(({ initializer }) => contains(initializer, node)));
}

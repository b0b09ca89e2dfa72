/** Tagged fields, getters and methods of classes. */
import { append } from "../../collections.js";
import { CLASSES, type ClassNode } from "../../typescript/tree.js";
import type { Feature } from "../feature.js";
import { checkCopies } from "./check-copies.js";
import { checkInheritance } from "./check-inheritance.js";
import { checkListings } from "./check-listings.js";
import { checkWrites } from "./check-writes.js";
import { findExposedFields } from "./exposed-fields.js";
import { findMembers } from "./find.js";
import { lowerClassMembers, lowerExposedFields } from "./lower.js";
import type { Member } from "./sites.js";
import { checkCopyingCalls } from "./warn-copies.js";

export const members: Feature<"members" | "exposedFields"> = {
  find: {
    members: ({ syntax, once }) =>
      once(findMembers).filter((node): node is Member => syntax.is(node.parent, ...CLASSES)),
    exposedFields: findExposedFields,
  },
  checks: [checkWrites, checkCopies, checkListings, checkInheritance],
  warnings: [checkCopyingCalls],
  lowerDeclarations(lowering) {
    const byClass = new Map<ClassNode, Member[]>();
    for (const member of lowering.plan.sites.members) {
      append(byClass, member.parent as ClassNode, member);
    }
    for (const [owner, own] of byClass) lowerClassMembers(lowering, owner, own);
    lowerExposedFields(lowering);
  },
};

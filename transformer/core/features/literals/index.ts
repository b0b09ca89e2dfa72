/** Tagged properties, getters and methods of object literals. */
import type { Feature } from "../feature.js";
import { findMembers } from "../members/find.js";
import { lowerLiteralMember, lowerLiterals } from "./lower.js";
import type { LiteralMember } from "./sites.js";

export const literals: Feature<"literalMembers"> = {
  find: {
    literalMembers: ({ syntax, once }) =>
      once(findMembers).filter((node): node is LiteralMember =>
        syntax.is(node.parent, "ObjectLiteralExpression"),
      ),
  },
  lowerDeclarations(lowering) {
    for (const member of lowering.plan.sites.literalMembers) lowerLiteralMember(lowering, member);
    lowerLiterals(lowering);
  },
};

/** Reads of tagged constants and parameters, in their own file or from another. */
import { outsideEnumValues } from "../enums/find.js";
import type { Feature } from "../feature.js";
import { checkTypeAliases } from "./check-aliases.js";
import { findUses } from "./find.js";
import { lowerReads } from "./lower.js";
import { checkImplicitReads } from "./warn-implicit.js";
import { checkNarrowedReads } from "./warn-narrowed.js";

export const reads: Feature<"reads"> = {
  find: {
    reads: (context) =>
      outsideEnumValues(context, [...context.once(findUses).values()]).map(({ node, local }) => ({
        node,
        local,
      })),
  },
  checks: [checkTypeAliases],
  warnings: [checkNarrowedReads, checkImplicitReads],
  lowerUses: lowerReads,
};

/** `@lazy` imports, which load their module at the first read. */
import { outsideEnumValues } from "../enums/find.js";
import type { Feature } from "../feature.js";
import { replaceValue } from "../reads/lower.js";
import { planImports } from "./find.js";
import { lowerImports } from "./lower.js";

export const lazyImports: Feature<"imports"> = {
  find: {
    imports: (context) =>
      context
        .once(planImports)
        .map((planned) => ({ ...planned, reads: outsideEnumValues(context, planned.reads) })),
  },
  lowerDeclarations: lowerImports,
  lowerUses(lowering) {
    // The read of a tagged export has been given its value already.
    for (const [node, value] of lowering.imported) {
      if (!lowering.rewrites.isReplaced(node)) replaceValue(lowering, node, value);
    }
  },
};

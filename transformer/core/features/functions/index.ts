/** `@lazy` function declarations, which keep their first result. */
import type { Feature } from "../feature.js";
import { lowerLazyFunction } from "./lower.js";

export const lazyFunctions: Feature<"lazyFunctions"> = {
  find: {
    lazyFunctions: ({ syntax, tagIndex, file }) =>
      [...tagIndex.tagsIn(file).selfContained.keys()].flatMap((node) =>
        syntax.is(node, "FunctionDeclaration") && node.body ? [node] : [],
      ),
  },
  lowerDeclarations(lowering) {
    for (const node of lowering.plan.sites.lazyFunctions) lowerLazyFunction(lowering, node);
  },
};

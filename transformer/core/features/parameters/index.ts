/** `@lazy` and `@byName` parameters, on the side of the function that declares them. */
import type { Feature } from "../feature.js";
import { findInheritedConstructors } from "../members/check-inheritance.js";
import { findMixins } from "./find-mixins.js";
import { planFunctions } from "./find.js";
import { lowerInheritedConstructors, lowerMark } from "./lower-marks.js";
import { lowerParameterProperties } from "./lower-properties.js";
import { lowerParameters } from "./lower.js";
import { findNonEscaping } from "./non-escaping.js";
import { checkDecorators } from "./warn-decorators.js";

export const parameters: Feature<"functions" | "inheritedConstructors" | "mixins"> = {
  find: {
    functions(context) {
      return [...context.once(planFunctions).values()].map((planned) => ({
        ...planned,
        nonEscaping: context.once(findNonEscaping).has(planned.node),
      }));
    },
    inheritedConstructors: findInheritedConstructors,
    mixins: findMixins,
  },
  warnings: [checkDecorators],
  lowerDeclarations(lowering) {
    for (const step of [lowerParameters, lowerMark, lowerParameterProperties]) {
      for (const planned of lowering.plan.sites.functions) step(lowering, planned);
    }
    lowerInheritedConstructors(lowering);
  },
};

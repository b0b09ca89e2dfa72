/** What holds for every deferred expression, whichever tag defers it. It has no sites of its own. */
import type { Feature } from "../feature.js";
import { checkDisposedVariables } from "./warn-disposed.js";
import { checkDroppedErrors } from "./warn-dropped-errors.js";
import { checkChangingVariables, checkFirstValues } from "./warn-variables.js";

export const deferred: Feature<never> = {
  find: {},
  warnings: [checkDroppedErrors, checkChangingVariables, checkFirstValues, checkDisposedVariables],
};

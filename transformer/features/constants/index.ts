/** `@lazy` and `@byName` constants. */
import type { Feature } from "../feature.js";
import { checkSnapshots, findExportGetters } from "./find-getters.js";
import { planConstants } from "./find.js";
import { lowerExportGetters } from "./lower-getters.js";
import { lowerConstants } from "./lower.js";

export const constants: Feature<"constants" | "exportGetters"> = {
  find: { constants: planConstants, exportGetters: findExportGetters },
  warnings: [checkSnapshots],
  lowerDeclarations: lowerConstants,
  lowerUses: lowerExportGetters,
};

/** `@lazy` and `@byName` constants. */
import type { Feature } from "../feature.js";
import { findExportGetters } from "./find-getters.js";
import { planConstants } from "./find.js";
import { lowerExportGetters } from "./lower-getters.js";
import { lowerConstants } from "./lower.js";

export const constants: Feature<"constants" | "exportGetters"> = {
  find: { constants: planConstants, exportGetters: findExportGetters },
  lowerDeclarations: lowerConstants,
  lowerUses: lowerExportGetters,
};

/** `@lazy` and `@byName` constants. */
import type { Feature } from "../feature.js";
import { planConstants } from "./find.js";
import { lowerConstants } from "./lower.js";

export const constants: Feature<"constants"> = {
  find: { constants: planConstants },
  lowerDeclarations: lowerConstants,
};

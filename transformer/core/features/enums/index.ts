/** An enum member that TypeScript works out from a tagged constant or a lazy import keeps that value. */
import type { Feature } from "../feature.js";
import { findEnumValues } from "./find.js";
import { lowerEnumValues } from "./lower.js";

export const enums: Feature<"enumValues"> = {
  find: { enumValues: findEnumValues },
  lowerUses: lowerEnumValues,
};

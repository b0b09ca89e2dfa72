/** `isInitialized`, `reset` and `assertCompiled`, which are replaced at compile time. */
import type { Feature } from "../feature.js";
import { planIntrinsics } from "./find.js";
import { lowerIntrinsic } from "./lower.js";

export const intrinsics: Feature<"intrinsics"> = {
  find: { intrinsics: planIntrinsics },
  lowerUses(lowering) {
    for (const call of lowering.plan.sites.intrinsics) lowerIntrinsic(lowering, call);
  },
};

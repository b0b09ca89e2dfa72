/** Calls of other packages' loggers, which are skipped while their level is off. */
import type { Feature } from "../feature.js";
import { planLoggerCalls } from "./find.js";
import { lowerLoggerCall } from "./lower.js";
import { checkSkippedAssignments } from "./warn.js";

export const loggers: Feature<"loggerCalls"> = {
  find: { loggerCalls: planLoggerCalls },
  warnings: [checkSkippedAssignments],
  lowerUses(lowering) {
    for (const call of lowering.plan.sites.loggerCalls) lowerLoggerCall(lowering, call);
  },
};

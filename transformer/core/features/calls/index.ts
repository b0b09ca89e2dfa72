/** Calls of functions that have tagged parameters, whose arguments are passed unevaluated. */
import type { Feature } from "../feature.js";
import { findNonEscaping } from "../parameters/non-escaping.js";
import { findBinds, planCalls } from "./find.js";
import { lowerEscapes } from "./lower-callee.js";
import { lowerCall } from "./lower.js";
import { findPrivateMethods } from "./static-callees.js";
import { checkLeftoverThunks } from "./warn-thunks.js";

export const calls: Feature<"calls" | "binds" | "privateMethods"> = {
  find: {
    calls: ({ once }) =>
      once(planCalls).map((call) =>
        call.staticCallee && once(findNonEscaping).has(call.staticCallee.node)
          ? { ...call, staticCallee: { ...call.staticCallee, nonEscaping: true } }
          : call,
      ),
    binds: findBinds,
    privateMethods: ({ once }) =>
      [...once(findPrivateMethods)].map(([access, method]) => ({ access, method })),
  },
  warnings: [checkLeftoverThunks],
  lowerUses(lowering) {
    lowerEscapes(lowering);
    for (const call of lowering.plan.sites.calls) lowerCall(lowering, call);
  },
};

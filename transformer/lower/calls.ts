/** Lowers the deferred arguments of a call. Each is written once, so nested calls grow linearly. */
import type { Call } from "../analyze/plan.js";
import { lowerBoxedCall } from "./boxed-calls.js";
import { keepDecoratorValid } from "./decorators.js";
import { lowerDirectCall } from "./direct-calls.js";
import type { Lowering } from "./lowering.js";

export function lowerCall(lowering: Lowering, call: Call): void {
  keepDecoratorValid(lowering, call.node);
  if (call.passing === "direct") lowerDirectCall(lowering, call);
  else lowerBoxedCall(lowering, call);
}

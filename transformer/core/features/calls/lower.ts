/** Lowers the deferred arguments of a call. Each is written once, so nested calls grow linearly. */
import { keepDecoratorValid } from "../decorator-syntax.js";
import type { Lowering } from "../lowering.js";
import { lowerBoxedCall } from "./lower-boxed.js";
import { lowerDirectCall } from "./lower-direct.js";
import type { Call } from "./sites.js";

export function lowerCall(lowering: Lowering, call: Call): void {
  keepDecoratorValid(lowering, call.node);
  if (!call.isDirect || !lowerDirectCall(lowering, call)) lowerBoxedCall(lowering, call);
}

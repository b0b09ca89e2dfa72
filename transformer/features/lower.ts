/** Turns a file's plan into rewrites, by asking each feature. */
import { quote } from "../emit/code.js";
import type { Rewrites } from "../emit/rewrites.js";
import { keepNames } from "./function-names.js";
import { FEATURES } from "./index.js";
import { type Environment, Lowering } from "./lowering.js";
import type { Plan } from "./plan.js";

export interface Lowered {
  readonly rewrites: Rewrites;
  readonly usesRuntime: boolean;
}

export function lower(plan: Plan, environment: Environment): Lowered {
  const lowering = new Lowering(plan, environment);
  // The header comes first in the file, but only at the end do we know what it holds.
  lowering.scopes.prepend(plan.file, () => lowering.header.code());
  keepNames(lowering);
  for (const feature of FEATURES) feature.lowerDeclarations?.(lowering);
  for (const feature of FEATURES) feature.lowerUses?.(lowering);
  lowering.classes.finish();
  lowering.scopes.finish();
  return { rewrites: lowering.rewrites.finish(), usesRuntime: lowering.header.usesRuntime };
}

/** For a file that has errors. Compilers emit those too, and it must not run with its tags ignored. */
export function lowerToThrow(plan: Plan, environment: Environment, reason: string): Rewrites {
  const lowering = new Lowering(plan, environment);
  lowering.scopes.prepend(plan.file, `throw new globalThis.Error(${quote(reason)});`);
  return lowering.rewrites.finish();
}

/** Turns a file's plan into rewrites, by asking each feature. */
import { quote } from "../emit/code.js";
import { withLineBreaks } from "../emit/line-breaks.js";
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
  // Only at the end do we know what the header holds.
  const { header, rewrites, scopes } = lowering;
  scopes.prepend(plan.file, () => header.imports());
  // Only a component's first script is sure to be seen by the other.
  if (/\.(?:vue|svelte)\.[^/]*$/.test(plan.file.fileName)) {
    scopes.prepend(plan.file, () => header.helpers());
  } else rewrites.insert("inside", plan.file, () => header.helpers());
  keepNames(lowering);
  for (const feature of FEATURES) feature.lowerDeclarations?.(lowering);
  for (const feature of FEATURES) feature.lowerUses?.(lowering);
  lowering.classes.finish();
  scopes.finish();
  return {
    rewrites: withLineBreaks(environment.syntax, plan.file, rewrites.finish()),
    usesRuntime: header.usesRuntime,
  };
}

/** For a file that has errors. Compilers emit those too, and it must not run with its tags ignored. */
export function lowerToThrow(plan: Plan, environment: Environment, reason: string): Rewrites {
  const lowering = new Lowering(plan, environment);
  lowering.scopes.prepend(plan.file, `throw new globalThis.Error(${quote(reason)});`);
  return lowering.rewrites.finish();
}

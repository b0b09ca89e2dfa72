/** What a feature's folder gives to the compiler, in its `index.ts`. */
import type { Context } from "./context.js";
import type { Lowering } from "./lowering.js";
import type { Sites } from "./plan.js";
import type { WarningContext } from "./warning-context.js";

export interface Feature<Kind extends keyof Sites> {
  /** For each of its kinds of site, finds those of a file. It may report errors on the way. */
  readonly find: { readonly [K in Kind]: (context: Context) => Sites[K] };
  /** Report the errors that no site stands for. */
  readonly checks?: readonly ((context: Context) => void)[];
  readonly warnings?: readonly ((context: WarningContext) => void)[];
  lowerDeclarations?(lowering: Lowering): void;
  /** Runs after all declarations are lowered, so it can refer to the variables that they have named. */
  lowerUses?(lowering: Lowering): void;
}

/** Lazy function declarations. */
import type ts from "typescript";

declare module "../plan.js" {
  interface Sites {
    readonly lazyFunctions: readonly ts.FunctionDeclaration[];
  }
}

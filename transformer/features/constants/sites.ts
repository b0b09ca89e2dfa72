/** Tagged constants. */
import type ts from "typescript";
import type { Tag } from "../../tags/file-tags.js";

declare module "../plan.js" {
  interface Sites {
    readonly constants: readonly Constant[];
  }
}

export interface Constant {
  readonly declaration: ts.VariableDeclaration;
  readonly statement: ts.VariableStatement;
  readonly tag: Tag;
  /** Those of its names that code elsewhere can reach. */
  readonly exported: readonly string[];
  /** It may be read before its statement has run. */
  readonly hoisted: boolean;
}

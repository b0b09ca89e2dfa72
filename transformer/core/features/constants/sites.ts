/** Tagged constants. */
import type ts from "typescript";
import type { Tag } from "../../tags/file-tags.js";
import type { Node } from "../../typescript/types.js";
import type { Output } from "../output.js";

declare module "../plan.js" {
  interface Sites {
    readonly constants: readonly Constant[];
    readonly exportGetters: readonly ExportGetter[];
  }
}

export interface Constant {
  readonly declaration: ts.VariableDeclaration;
  readonly statement: ts.VariableStatement;
  readonly tag: Tag;
  /** Those of its names that code elsewhere can reach. */
  readonly exported: readonly string[];
  /** In its pattern, the uses of its own names, as in `{ a, b = a }`. */
  readonly siblingReads: readonly ts.Identifier[];
  /** It may be read before its statement has run. */
  readonly hoisted: boolean;
}

/** An export of a tagged constant, from a module whose exports can be getters. */
export interface ExportGetter {
  readonly name: string;
  readonly exportsObject: NonNullable<Output["exportsObject"]>;
  /** In `export default x` of an imported constant, that `x`, which must not be read. */
  readonly passedOn?: Node;
}

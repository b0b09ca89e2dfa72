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
  /** Set if it is lazy and needs no cell. */
  readonly local: Local | undefined;
  /** The variables that its initializer takes as arguments. */
  readonly passed: readonly string[];
}

/**
 * Only the code of its own scope reads a `confined` local, so it cannot be part of its own cycle.
 * Closures read a `captured` one. A `moved` one has just one such read, which can hold its initializer.
 */
export type Local = "confined" | "captured" | "moved";

/** Tagged members of object literals. */
import type ts from "typescript";

declare module "../plan.js" {
  interface Sites {
    readonly literalMembers: readonly LiteralMember[];
  }
}

export type LiteralMember =
  ts.PropertyAssignment | ts.GetAccessorDeclaration | ts.MethodDeclaration;

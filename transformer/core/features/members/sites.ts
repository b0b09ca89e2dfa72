/** Tagged fields, getters and methods of classes. */
import type ts from "typescript";
import type { Node } from "../../typescript/types.js";

declare module "../plan.js" {
  interface Sites {
    readonly members: readonly Member[];
    /** Tagged fields that an own property, made by a base class, may hide. */
    readonly exposedFields: readonly Node[];
  }
}

export type Member = ts.PropertyDeclaration | ts.GetAccessorDeclaration | ts.MethodDeclaration;

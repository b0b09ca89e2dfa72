/** Tagged members of object literals. */
import type { Node } from "../../compiler/types.js";

declare module "../plan.js" {
  interface Sites {
    readonly literalMembers: readonly LiteralMember[];
  }
}

export interface LiteralMember {
  readonly node: Node;
  /** It may be in a React component or hook. */
  readonly inComponent: boolean;
}

/** Reads of tagged constants and parameters. */
import type { Node } from "../../typescript/types.js";

declare module "../plan.js" {
  interface Sites {
    readonly reads: readonly Read[];
  }
}

/** A use of a tagged constant or parameter. */
export interface Read {
  /** An identifier, or a property of a module or namespace. */
  readonly node: Node;
  /** Its declaration or binding element, if that is in scope. Otherwise it holds a placeholder. */
  readonly local: Node | undefined;
}

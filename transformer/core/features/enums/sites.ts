/** Enum members whose values name something tagged. */
import type { Node } from "../../typescript/types.js";

declare module "../plan.js" {
  interface Sites {
    readonly enumValues: readonly EnumValue[];
  }
}

/** An enum member that names a tagged constant, and whose value TypeScript works out. */
export interface EnumValue {
  readonly initializer: Node;
  readonly value: string | number;
}

/** Functions with tagged parameters. */
import type ts from "typescript";
import type { Pattern } from "../../tags/patterns.js";
import type { ClassNode, FunctionNode } from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";

declare module "../plan.js" {
  interface Sites {
    readonly functions: readonly TaggedFunction[];
    /** Classes that inherit a constructor which defers. */
    readonly inheritedConstructors: readonly ClassNode[];
    /** Calls that make a class of one whose constructor defers. */
    readonly mixins: readonly Node[];
  }
}

/** A function that has a body and a tagged parameter. */
export interface TaggedFunction {
  readonly node: FunctionNode;
  readonly pattern: Pattern;
  /** It can take bare thunks, announced by one more argument. */
  readonly direct: boolean;
  /** Only direct calls that give every argument can reach it, so it needs neither mark nor marker. */
  readonly nonEscaping: boolean;
  /** Tagged parameters that an ordinary parameter's default reads, before the body starts. */
  readonly early: ReadonlySet<Node>;
  /** The body declares a name that a deferred default uses in its outer meaning. */
  readonly shadows: boolean;
  /** For a constructor, the ordinary fields that must wait for its tagged parameter properties. */
  readonly lateFields: readonly ts.PropertyDeclaration[];
  /** For a constructor, whether a field initializer can see the instance before those are set. */
  readonly isSeenEarly: boolean;
  /** Somewhere its file declares an `undefined` of its own. */
  readonly hidesUndefined: boolean;
}

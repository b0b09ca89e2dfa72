/** Calls that defer arguments, and the other ways in which a deferring function is used. */
import type ts from "typescript";
import type { Pattern } from "../../tags/patterns.js";
import type { CallNode } from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { TaggedFunction } from "../parameters/sites.js";
import type { Read } from "../reads/sites.js";

declare module "../plan.js" {
  interface Sites {
    readonly calls: readonly Call[];
    /** `f.bind(self, …)` of a function that defers. */
    readonly binds: readonly ts.CallExpression[];
    readonly privateMethods: readonly PrivateMethodUse[];
  }
}

export interface Argument {
  readonly node: Node;
  readonly mode: "value" | "deferred" | "spread" | "forwardedRest";
  /** The tagged parameter that it passes on, apart from parentheses and assertions. */
  readonly forwards?: Read | undefined;
  /** It is passed as a value, and could have an effect or see one. */
  readonly isActive?: boolean;
}

/** A call with at least one argument that its signature defers. */
export interface Call {
  readonly node: CallNode;
  readonly pattern: Pattern;
  readonly arguments: readonly Argument[];
  /** The position of the first written argument: 1 in a template, -1 in `f.call(self, …)`. */
  readonly offset: number;
  /** The function that runs, if nothing can replace it at run time. */
  readonly staticCallee: TaggedFunction | undefined;
  /** It can pass bare thunks. Otherwise it passes boxes. */
  readonly isDirect: boolean;
  /** The callee, or the receiver of a method, if it is a name that can be evaluated again. */
  readonly repeatable: ts.Identifier | undefined;
}

/** A tagged `#private` method can only be marked where it is read. */
export interface PrivateMethodUse {
  readonly access: Node;
  readonly method: TaggedFunction;
}

export const isDeferred = ({ mode }: Argument): boolean =>
  mode === "deferred" || mode === "forwardedRest";

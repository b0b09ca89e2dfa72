/** Calls of `isInitialized`, `reset` and `assertCompiled`. */
import type { AccessNode } from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { Read } from "../reads/sites.js";

declare module "../plan.js" {
  interface Sites {
    readonly intrinsics: readonly Intrinsic[];
  }
}

export type Subject =
  | { readonly kind: "binding"; readonly read: Read }
  | { readonly kind: "property"; readonly access: AccessNode }
  | { readonly kind: "method"; readonly access: AccessNode }
  | { readonly kind: "function"; readonly node: Node }
  /** A constant of another block of the enclosing namespace. */
  | { readonly kind: "namespace"; readonly namespace: string; readonly name: string };

export type Intrinsic =
  | { readonly name: "assertCompiled"; readonly node: Node }
  | { readonly name: "isInitialized" | "reset"; readonly node: Node; readonly subject: Subject };

/** The names whose state an intrinsic looks at. They are not read. */
export function inspectedNames(intrinsics: readonly Intrinsic[]): Set<Node> {
  return new Set(
    intrinsics.flatMap((call) =>
      "subject" in call && call.subject.kind === "binding" ? [call.subject.read.node] : [],
    ),
  );
}

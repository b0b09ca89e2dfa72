/** Lazy imports. */
import type { Node } from "../../typescript/types.js";

declare module "../plan.js" {
  interface Sites {
    readonly imports: readonly LazyImport[];
  }
}

/** An import that loads its module at the first read of any of its names. */
export interface LazyImport {
  readonly statement: Node;
  readonly specifier: string;
  readonly isJson: boolean;
  /** It is written `import x = require(…)`. */
  readonly isRequire: boolean;
  /** Each read, with the export that it takes, if it does not take the whole module. */
  readonly reads: readonly { readonly node: Node; readonly name: string | undefined }[];
  /** The exports that those reads name, once each. */
  readonly names: readonly string[];
  /** The file has a `require` of its own. */
  readonly hidesRequire: boolean;
}

/**
 * How a host can load a module at once: with `require`, as an ES module that it runs on Node, through
 * side files, or through a shim, which is a module of the bundle that imports it. A "shim file" is one
 * that gets an output file of its own. `specifier` takes the place of the written one.
 */
export interface Loading {
  readonly by: "require" | "node" | "side files" | "shim" | "shim file";
  readonly specifier: string;
  /** A namespace of CommonJS comes as its bare exports, without a `default`. */
  readonly isBare?: boolean;
  /** Marks the place where a finished bundle is to load the external packages behind the import. */
  readonly packagesKey?: string;
}

/** With the import's index after it, the name that a file imports until its host leads it to a side file. */
export const SIDE_IMPORT = "$lazyImport";

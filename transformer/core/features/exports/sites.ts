/** The places where a file meets the tagged exports of a whole module object. */
import type ts from "typescript";
import type { Node } from "../../typescript/types.js";

declare module "../plan.js" {
  interface Sites {
    readonly modules: readonly ModuleValue[];
    /** `import()` in CommonJS, of a module whose getters Node would run. */
    readonly importsToRequire: readonly ts.CallExpression[];
    readonly destructurings: readonly Destructuring[];
  }
}

/** An expression that may give a module object with tagged exports, which must give values. */
export interface ModuleValue {
  /** An imported name, or a call of `import`, `require` or `import.meta.glob`. */
  readonly node: Node;
  readonly source: "name" | "import" | "require" | "glob" | "eagerGlob";
  /** The paths to such modules that it exports whole. Undefined if the module is not known. */
  readonly nested: readonly (readonly string[])[] | undefined;
}

/** An object pattern that takes tagged exports out of a module object. */
export interface Destructuring {
  readonly pattern: ts.ObjectBindingPattern | ts.ObjectLiteralExpression;
  /** What it is matched against, where that is written right beside it. */
  readonly source: Node | undefined;
  readonly elements: readonly ts.BindingElement[];
}

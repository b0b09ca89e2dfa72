import type { ModuleFormat } from "../typescript/types.js";

/** What a host makes of a file, as far as the rules depend on it. */
export interface Output {
  readonly format: ModuleFormat;
  /**
   * What holds the exports, if that is an object which can have getters: in TypeScript's CommonJS, in
   * CommonJS whose exports a later tool may have made permanent, and in Vite's module runner.
   */
  readonly exportsObject: "exports" | "module.exports" | "__vite_ssr_exports__" | undefined;
}

/** For a host that leaves the module syntax to TypeScript. */
export function outputIn(format: ModuleFormat): Output {
  return { format, exportsObject: format === "commonjs" ? "exports" : undefined };
}

/**
 * What the lazy imports of format 2 call. It is apart from `v2.ts`, so that a program which only wants
 * to start sooner loads little. Once released, never change or remove an export.
 */
export {
  bundled,
  context,
  fromShimFile,
  importBeside,
  importFrom,
  interopNamespace,
  load,
  loadPackages,
  requireFrom,
} from "./imports.js";

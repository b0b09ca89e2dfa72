/**
 * Turns a module's placeholders into getters, once it has exported them all.
 *
 *     @lazy export const n = count();   =>   exports.n = placeholder("n", n$lazy); …
 *                                            exportGetters(exports, "n");
 */
import { type Code, js, quote } from "../../emit/code.js";
import type { Lowering } from "../lowering.js";

export function lowerExportGetters(lowering: Lowering): void {
  const { plan, rewrites } = lowering;
  const getters = plan.sites.exportGetters;
  if (!getters.length) return;
  for (const { passedOn } of getters) {
    if (passedOn) rewrites.wrap(passedOn, (value) => lowering.call("inspect", js`() => ${value}`));
  }
  const { exportsObject } = getters[0]!;
  const call = lowering.call(
    "exportGetters",
    exportsObject,
    ...getters.map(({ name }) => quote(name)),
  );
  const statements: Record<typeof exportsObject, Code> = {
    exports: js`${call};`,
    "module.exports": js`module.exports = ${call};`,
    // In a browser, Vitest leaves the module syntax as it is.
    __vite_ssr_exports__: js`if (typeof ${exportsObject} === "object") ${call};`,
  };
  rewrites.insert("inside", plan.file, statements[exportsObject]);
}

/** Module objects that have tagged exports: namespaces, `import()`, `require` and glob imports. */
import type { Feature } from "../feature.js";
import { findDestructurings } from "./find-destructuring.js";
import { findModuleValues } from "./find.js";
import { lowerDestructuring } from "./lower-destructuring.js";
import { lowerModuleValue } from "./lower.js";

export const taggedExports: Feature<"modules" | "destructurings"> = {
  find: {
    modules: findModuleValues,
    destructurings: (context) => findDestructurings(context, context.once(findModuleValues)),
  },
  lowerUses(lowering) {
    const { destructurings, modules } = lowering.plan.sites;
    for (const pattern of destructurings) lowerDestructuring(lowering, pattern);
    for (const value of modules) lowerModuleValue(lowering, value);
  },
};

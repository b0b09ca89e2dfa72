/** Module objects that have tagged exports: namespaces, `import()`, `require` and glob imports. */
import type { Feature } from "../feature.js";
import { findDestructurings } from "./find-destructuring.js";
import { checkSnapshots, findImportsToRequire } from "./find-snapshots.js";
import { findModuleValues } from "./find.js";
import { lowerDestructuring } from "./lower-destructuring.js";
import { lowerImportToRequire } from "./lower-snapshots.js";
import { lowerModuleValue } from "./lower.js";

export const taggedExports: Feature<"modules" | "importsToRequire" | "destructurings"> = {
  find: {
    modules: findModuleValues,
    importsToRequire: findImportsToRequire,
    destructurings: (context) => findDestructurings(context, context.once(findModuleValues)),
  },
  warnings: [checkSnapshots],
  lowerUses(lowering) {
    const { destructurings, importsToRequire, modules } = lowering.plan.sites;
    for (const call of importsToRequire) lowerImportToRequire(lowering, call);
    for (const pattern of destructurings) lowerDestructuring(lowering, pattern);
    for (const value of modules) lowerModuleValue(lowering, value);
  },
};

/** The statement that gives a file the runtime. */
import type { ModuleFormat } from "../compiler/types.js";
import { quote } from "./code.js";
import type { Lowering } from "./lowering.js";

export const RUNTIME = quote("lazyval/runtime/v1");

/** Not an import under CommonJS, where TypeScript would copy the module through a tslib helper. */
export function importRuntime({ runtimeName }: Lowering, format: ModuleFormat): string {
  return format === "commonjs"
    ? `const ${runtimeName} = require(${RUNTIME});`
    : `import * as ${runtimeName} from ${RUNTIME};`;
}

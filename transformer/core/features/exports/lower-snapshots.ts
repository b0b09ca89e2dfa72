/**
 * Loads CommonJS with `require`, which runs none of its getters.
 *
 *     import("./a.js")   =>   Promise.resolve().then(() => interopNamespace(require("./a.js"), true))
 */
import type ts from "typescript";
import { js, quote } from "../../emit/code.js";
import { emittedSpecifier } from "../../typescript/settings.js";
import { staticName } from "../../typescript/tree.js";
import type { Lowering } from "../lowering.js";

export function lowerImportToRequire(lowering: Lowering, call: ts.CallExpression): void {
  const { syntax, settings, rewrites } = lowering;
  const path = quote(emittedSpecifier(settings, staticName(syntax, call.arguments[0])!));
  const namespace = lowering.call("interopNamespace", `require(${path})`, "true");
  rewrites.replace(call, js`Promise.resolve().then(() => ${namespace})`);
}

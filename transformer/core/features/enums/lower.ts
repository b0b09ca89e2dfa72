/**
 * A lowered read is no constant expression, so the member is given the value that it had.
 *
 *     enum Status { Ok = BASE, Created }   =>   enum Status { Ok = 200, Created }
 */
import { quote } from "../../emit/code.js";
import type { Lowering } from "../lowering.js";

export function lowerEnumValues({ plan, rewrites }: Lowering): void {
  for (const { initializer, value } of plan.sites.enumValues) {
    const number = Object.is(value, -0) ? "-0" : String(value);
    rewrites.replace(initializer, typeof value === "string" ? quote(value) : number);
  }
}

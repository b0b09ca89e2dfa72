/**
 * Puts a logger's own test before its call. Only a test that is there and says no skips the call, so
 * a mock is called as written.
 *
 *     log.debug(f());   =>   ($log = log).isLevelEnabled?.("debug") !== false && $log.debug(f());
 *     debug(f());       =>   (($log = debug).enabled || !("enabled" in $log)) && $log(f());
 */
import type { LoggerCall } from "../analyze/plan.js";
import type { AccessNode } from "../compiler/tree.js";
import { keyOfAccess } from "./chains.js";
import { js, quote } from "./code.js";
import type { Lowering } from "./lowering.js";

export function lowerLoggerCall(lowering: Lowering, { node, logger, test }: LoggerCall): void {
  const { syntax, rewrites, scopes } = lowering;
  const kept = scopes.temporary(node, "$log");
  const isMethod = logger !== node.expression;
  const isOptional = syntax.isOptionalChain(isMethod ? node.expression : node);
  if (!isMethod || !isOptional) rewrites.displace(logger, kept);
  else {
    rewrites.replace(
      node.expression,
      js`${kept}?.${keyOfAccess(lowering, node.expression as AccessNode, "")}`,
    );
  }

  const assigned = js`(${kept} = ${logger})`;
  const subject = isOptional ? kept : assigned;
  const isOn = test.arguments
    ? js`${subject}.${test.member}?.(${test.arguments.map(quote).join(", ")}) !== false`
    : js`(${subject}.${test.member} || !(${quote(test.member)} in ${kept}))`;
  rewrites.wrap(
    node,
    (call) => js`(${isOptional ? js`${assigned} != null && ` : ""}${isOn} && ${call})`,
  );
}

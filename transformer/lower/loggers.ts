/**
 * Puts a logger's own test before its call. Only a test that is there and says no skips the call, so
 * a mock is called as written.
 *
 *     a.log.debug(f());   =>   ($log = a.log).isLevelEnabled?.("debug") !== false && $log.debug(f());
 *     debug(f());         =>   (debug.enabled ?? !("enabled" in debug)) && debug(f());
 */
import type { LoggerCall } from "../analyze/plan.js";
import type { AccessNode } from "../compiler/tree.js";
import { keyOfAccess } from "./chains.js";
import { type Code, js, quote } from "./code.js";
import type { Lowering } from "./lowering.js";

export function lowerLoggerCall(lowering: Lowering, call: LoggerCall): void {
  const { syntax, rewrites } = lowering;
  const { node, logger, test } = call;
  const isOptional = syntax.isOptionalChain(logger === node.expression ? node : node.expression);
  const [first, again] = capture(lowering, call, isOptional);
  const subject = isOptional ? again : first;
  const isOn = test.arguments
    ? js`${subject}.${test.member}?.(${test.arguments.map(quote).join(", ")}) !== false`
    : js`(${subject}.${test.member} ?? !(${quote(test.member)} in ${again}))`;
  rewrites.wrap(
    node,
    (written) => js`(${isOptional ? js`${first} != null && ` : ""}${isOn} && ${written})`,
  );
}

/** The logger where it is first evaluated, and wherever it is needed after that. */
function capture(
  lowering: Lowering,
  { node, logger, isRepeatable }: LoggerCall,
  isOptional: boolean,
): [Code, Code] {
  const { rewrites, scopes } = lowering;
  if (isRepeatable) return [logger, logger];
  const kept = scopes.temporary(node, "$log");
  if (logger === node.expression || !isOptional) rewrites.displace(logger, kept);
  else {
    rewrites.replace(
      node.expression,
      js`${kept}?.${keyOfAccess(lowering, node.expression as AccessNode, "")}`,
    );
  }
  return [js`(${kept} = ${logger})`, kept];
}

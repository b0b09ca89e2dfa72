/**
 * Puts a logger's own test before its call. Only a test that is there and says no skips the call, so
 * a mock is called as written.
 *
 *     a.log.debug(f());   =>   ($log = a.log).isLevelEnabled?.("debug") !== false && $log.debug(f());
 *     log.debug(f());     =>   !(20 < log.level?.()) && log.debug(f());
 *     debug(f());         =>   (debug.enabled ?? !("enabled" in debug)) && debug(f());
 */
import { type Code, join, js, member, quote } from "../../emit/code.js";
import { ACCESSES, type AccessNode, unwrap } from "../../typescript/tree.js";
import type { Lowering } from "../lowering.js";
import { keyOfAccess } from "../optional-chains.js";
import type { Comparison } from "./level-tests.js";
import type { LoggerCall } from "./sites.js";

const OPPOSITE: Record<Comparison, Comparison> = { "<": ">=", "<=": ">", ">": "<=", ">=": "<" };

export function lowerLoggerCall(lowering: Lowering, call: LoggerCall): void {
  const { syntax, rewrites } = lowering;
  const { node, logger } = call;
  const isOptional = syntax.isOptionalChain(logger === node.expression ? node : node.expression);
  const [first, again] = capture(lowering, call, isOptional);
  const isOn = testOf(lowering, call, isOptional ? again : first, again);
  rewrites.wrap(
    node,
    (written) => js`(${isOptional ? js`${first} != null && ` : ""}${isOn} && ${written})`,
  );
}

function testOf(lowering: Lowering, { test, level }: LoggerCall, first: Code, again: Code): Code {
  const written = JSON.stringify(level);
  if (test.kind === "runtime") return lowering.call(`takes.${test.helper}`, first, written);
  const follow = (path: readonly string[]): string =>
    path.map((name, index) => member(name, index ? "?." : ".")).join("");
  const read = js`${first}${follow(test.path)}`;
  switch (test.kind) {
    case "comparison":
      // No comparison holds with a member that is not there.
      return js`!(${written} ${OPPOSITE[test.operator]} ${read}${test.isCall ? "?.()" : ""})`;
    case "method": {
      const isOn = js`${read}?.(${test.takesLevel ? written : ""}) !== false`;
      return test.unless
        ? js`(${isOn} || ${again}${follow([...test.path.slice(0, -1), test.unless])})`
        : isOn;
    }
    case "property": {
      const owner =
        test.path.length > 1 ? js`Object(${again}${follow(test.path.slice(0, -1))})` : again;
      return js`(${read} ?? !(${quote(test.path.at(-1)!)} in ${owner}))`;
    }
  }
}

/** The logger where it is first evaluated, and wherever it is needed after that. */
function capture(
  lowering: Lowering,
  { node, logger, isRepeatable }: LoggerCall,
  isOptional: boolean,
): [Code, Code] {
  const { syntax, rewrites, scopes } = lowering;
  if (isRepeatable) return [logger, logger];
  const kept = scopes.temporary(node, "$log");
  const callee = unwrap(syntax, node.expression);
  if (logger === node.expression && syntax.is(callee, ...ACCESSES)) {
    const all = [receiverOf(lowering, callee), ...node.arguments];
    rewrites.replace(node, js`${kept}.call(${join(all)})`);
  } else if (logger === node.expression || !isOptional) rewrites.displace(logger, kept);
  else {
    rewrites.replace(
      node.expression,
      js`${kept}?.${keyOfAccess(lowering, node.expression as AccessNode, "")}`,
    );
  }
  return [js`(${kept} = ${logger})`, kept];
}

/** The `this` of a logger that is called as a property. */
function receiverOf(lowering: Lowering, { expression }: AccessNode): string {
  if (lowering.syntax.is(expression, "ThisKeyword", "SuperKeyword")) return "this";
  const kept = lowering.scopes.temporary(expression, "$this");
  lowering.rewrites.use(expression, (base) => js`(${lowering.assign(kept, expression, base)})`);
  return kept;
}

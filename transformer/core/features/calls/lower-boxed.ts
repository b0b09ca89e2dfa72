/**
 * Lowers the calls that cannot be direct. Each deferred argument asks the callee's mark whether to wait.
 *
 *     super(x)     =>   super(defer(parentOf($self), 0, () => x))
 *     f(...a, x)   =>   f(...($args = argumentList(f, …)).spread(a), $args.defer(() => x))
 */
import { type Code, js, quote } from "../../emit/code.js";
import { isSuperCall } from "../../typescript/tree.js";
import type { Lowering } from "../lowering.js";
import { forwardedState, thunkOf } from "../parameters/lower.js";
import { captureCallee, captureParent, captureTarget } from "./lower-callee.js";
import { type Call, isDeferred } from "./sites.js";

export function lowerBoxedCall(lowering: Lowering, call: Call): void {
  const callee = capture(lowering, call);
  // After a spread, positions are known only at run time.
  const spread = call.arguments.findIndex(({ node }) => lowering.syntax.is(node, "SpreadElement"));
  if (spread >= 0 && call.arguments.slice(spread).some(isDeferred)) {
    return countArguments(lowering, call, callee);
  }
  call.arguments.forEach((argument, index) => {
    if (argument.mode !== "deferred") return;
    lowering.rewrites.use(argument.node, (value) =>
      lowering.call(
        "defer",
        callee,
        String(index + call.offset),
        thunkOf(lowering, argument, value),
      ),
    );
  });
}

/** Returns an expression for the function whose mark decides about the arguments. */
function capture(lowering: Lowering, call: Call): Code {
  const { syntax } = lowering;
  const { node } = call;
  if (isSuperCall(syntax, node)) return captureParent(lowering, node);
  if (call.offset < 0) return lowering.call("calledBy", captureTarget(lowering, call));
  return captureCallee(lowering, call);
}

const METHODS = { value: "value", deferred: "defer", spread: "spread", forwardedRest: "forward" };

function countArguments(lowering: Lowering, call: Call, callee: Code): void {
  const { syntax, rewrites, scopes } = lowering;
  const list = scopes.temporary(call.node, "$args");
  const start = js`(${list} = ${lowering.call("argumentList", callee, quote(call.pattern), String(call.offset))})`;
  call.arguments.forEach((argument, index) => {
    const { node, mode } = argument;
    const pass = (value: Code): Code => {
      if (mode === "forwardedRest") {
        return js`${forwardedState(lowering, argument)}.array()`;
      }
      return mode === "deferred" ? thunkOf(lowering, argument, value) : value;
    };
    rewrites.use(
      syntax.is(node, "SpreadElement") ? node.expression : node,
      (value) => js`${index ? list : start}.${METHODS[mode]}(${pass(value)})`,
    );
  });
}

/**
 * Lowers the calls that have no place for the marker of a direct call.
 *
 *     super(x)     =>   super(defer(parentOf($self), 0, () => x))
 *     f(...a, x)   =>   ($callee = f)(...($arguments = argumentList($callee, …)).spread(a), $arguments.defer(() => x))
 */
import { ACCESSES, calleeOf, isSuperCall, unwrap } from "../../compiler/tree.js";
import { type Code, js, quote } from "../../emit/code.js";
import type { Lowering } from "../lowering.js";
import { forwardedState, thunkOf } from "../parameters/lower.js";
import { captureCallee, captureParent, captureTarget } from "./lower-callee.js";
import type { Call } from "./sites.js";

export function lowerBoxedCall(lowering: Lowering, call: Call): void {
  const callee = capture(lowering, call);
  if (call.passing === "counted") return countArguments(lowering, call, callee);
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
  const { syntax, rewrites } = lowering;
  const { node } = call;
  if (isSuperCall(syntax, node)) return captureParent(lowering, node);
  if (call.offset < 0) return lowering.call("calledBy", captureTarget(lowering, call));
  const passesReceiver =
    syntax.isOptionalChain(node) ||
    (syntax.is(node, "CallExpression") &&
      syntax.is(unwrap(syntax, calleeOf(syntax, node)), ...ACCESSES));
  const { callee, receiver } = captureCallee(lowering, call, {
    choose: (first) => (passesReceiver ? lowering.call("relay", first) : first),
    method: "call",
    isHeld: true,
  });
  if (receiver) rewrites.insert("before", call.arguments[0]!.node, receiver);
  return callee;
}

const METHODS = { value: "value", deferred: "defer", spread: "spread", forwardedRest: "forward" };

function countArguments(lowering: Lowering, call: Call, callee: Code): void {
  const { syntax, rewrites, scopes } = lowering;
  const list = scopes.temporary(call.node, "$arguments");
  const start = js`(${list} = ${lowering.call("argumentList", callee, quote(call.pattern), String(call.offset))})`;
  call.arguments.forEach((argument, index) => {
    const { node, mode } = argument;
    const pass = (value: Code): Code => {
      if (mode === "forwardedRest") {
        return lowering.call("pickArray", forwardedState(lowering, argument));
      }
      return mode === "deferred" ? thunkOf(lowering, argument, value) : value;
    };
    rewrites.use(
      syntax.is(node, "SpreadElement") ? node.expression : node,
      (value) => js`${index ? list : start}.${METHODS[mode]}(${pass(value)})`,
    );
  });
}

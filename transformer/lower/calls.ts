/**
 * Lowers the deferred arguments of a call. Each is written once, so nested calls grow linearly.
 *
 *  1. The callee is certain:   f(x)   =>   f(() => x, THUNKS)
 *  2. It may be any function:  f(x)   =>   (($direct = ($callee = f)?.$lazyval?.d === $callee) ? $callee : indirect($callee, 1))
 *                                            (($thunk = () => x, $direct ? $thunk : defer($callee, 0, $thunk)), THUNKS)
 *  3. No room for THUNKS:      new C(x)   =>   new ($callee = C)(defer($callee, 0, () => x))
 *  4. After a spread:          f(...a, x)   =>   f(...($arguments = argumentList(…)).spread(a), $arguments.defer(() => x))
 *
 * The tests of form 2 are spelt out because V8 keeps feedback per place in the source: inside a shared
 * helper, one plain callee anywhere would make every thunk in the program a real allocation.
 */
import type ts from "typescript";
import { hasRest } from "../analyze/patterns.js";
import type { Argument, Call } from "../analyze/plan.js";
import { isSuperCall } from "../compiler/tree.js";
import { captureCallee } from "./callees.js";
import { type Code, join, js, quote } from "./code.js";
import { keepDecoratorValid } from "./decorators.js";
import type { Lowering } from "./lowering.js";
import { parameterState, parameterThunk, THUNKS } from "./parameters.js";

export function lowerCall(lowering: Lowering, call: Call): void {
  keepDecoratorValid(lowering, call.node);
  const firstSpread = call.arguments.findIndex(
    ({ mode }) => mode === "spread" || mode === "forwardedRest",
  );
  const lastDeferred = call.arguments.findLastIndex(
    ({ mode }) => mode === "deferred" || mode === "forwardedRest",
  );
  if (firstSpread >= 0 && firstSpread <= lastDeferred) lowerCounted(lowering, call);
  else if (firstSpread < 0 && canBeDirect(lowering, call)) lowerDirect(lowering, call);
  else {
    const callee = captureCallee(lowering, call);
    passThunks(lowering, call, (thunk, position) =>
      lowering.call("defer", callee, position, thunk),
    );
  }
}

function canBeDirect(
  { syntax }: Lowering,
  { node, pattern, offset, arguments: { length } }: Call,
): boolean {
  const isPlainCall =
    syntax.is(node, "CallExpression") && !isSuperCall(syntax, node) && offset === 0;
  return (
    isPlainCall &&
    !hasRest(pattern) &&
    length <= pattern.length &&
    length > pattern.lastIndexOf("d")
  );
}

function lowerDirect(lowering: Lowering, call: Call): void {
  const { rewrites, scopes } = lowering;
  const { node, pattern, certain, arguments: given } = call;
  const padding = Array<string>(pattern.length - given.length).fill("void 0");
  rewrites.insert("after", given.at(-1)!.node, join([...padding, THUNKS]));
  if (certain?.direct && certain.pattern === pattern) {
    return passThunks(lowering, call, (thunk) => thunk);
  }

  const direct = scopes.temporary(node, "$direct");
  const held = scopes.temporary(node, "$thunk");
  const indirect = lowering.runtime("indirect");
  const callee = captureCallee(
    lowering,
    call,
    (first, variable) =>
      js`((${direct} = ${takesThunks(lowering, call, first, variable)}) ? ${variable} : ${indirect}(${variable}, ${given.length}))`,
  );
  passThunks(
    lowering,
    call,
    (thunk, position) =>
      js`(${held} = ${thunk}, ${direct} ? ${held} : ${lowering.call("defer", callee, position, held)})`,
  );
}

/**
 * V8 folds this test away for a method, but an imported function is no constant to it. There the
 * last callee that passed is remembered, which leaves one comparison.
 */
function takesThunks(
  lowering: Lowering,
  { pattern, imported }: Call,
  first: Code,
  callee: string,
): Code {
  if (imported === undefined) return js`${first}?.$lazyval?.${pattern} === ${callee}`;
  const last = lowering.scopes.fileVariable(lowering.plan.file, `${imported}$${pattern}`);
  return js`${first} === ${last} || ${callee} === (${last} = ${callee}?.$lazyval?.${pattern})`;
}

function lowerCounted(lowering: Lowering, call: Call): void {
  const { syntax, rewrites, scopes } = lowering;
  const list = scopes.temporary(call.node, "$arguments");
  const start = js`(${list} = ${lowering.call("argumentList", captureCallee(lowering, call), quote(call.pattern), String(call.offset))})`;
  call.arguments.forEach((argument, index) => {
    const { node, mode } = argument;
    const counter = index ? list : start;
    const method = {
      value: "value",
      deferred: "defer",
      spread: "spread",
      forwardedRest: "forward",
    }[mode];
    rewrites.use(
      syntax.is(node, "SpreadElement") ? node.expression : node,
      (value) =>
        js`${counter}.${method}(${mode === "deferred" ? thunkOf(lowering, argument, value) : value})`,
    );
  });
}

function passThunks(
  lowering: Lowering,
  call: Call,
  pass: (thunk: Code, position: string) => Code,
): void {
  call.arguments.forEach((argument, index) => {
    if (argument.mode !== "deferred") return;
    lowering.rewrites.use(argument.node, (value) =>
      pass(thunkOf(lowering, argument, value), String(index + call.offset)),
    );
  });
}

function thunkOf(lowering: Lowering, { node, forwards }: Argument, value: Code): Code {
  if (!forwards) return lowering.thunk(node, value);
  const parameter = forwards.local as ts.ParameterDeclaration;
  return parameterThunk(lowering, parameter, parameterState(lowering, parameter, node));
}

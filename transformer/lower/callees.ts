/**
 * Gets hold of the function that a call is about to run, evaluating it and its receiver just once.
 *
 *     f(…)      =>   ($callee = f)(…)
 *     o.m(…)    =>   ($callee = ($receiver = o).m).call($receiver, …)
 *     o?.m(…)   =>   ($callee = ($guard = o)?.m, $guard == null ? void 0 : callable($callee))?.call(…)
 */
import type ts from "typescript";
import type { Call } from "../analyze/plan.js";
import {
  ACCESSES,
  type AccessNode,
  calleeOf,
  CALLS,
  type ClassNode,
  isSuperCall,
  outermost,
  thisContainer,
  unwrap,
} from "../compiler/tree.js";
import type { Node } from "../compiler/types.js";
import { chainGuard, hasQuestionDot, makeOptional } from "./chains.js";
import { type Code, js } from "./code.js";
import type { Lowering } from "./lowering.js";
import { markArguments } from "./marks.js";

/** Given the expression that first yields the callee, and its variable, gives the function to call. */
export type Choose = (first: Code, callee: string) => Code;

/** Returns an expression for the function whose mark decides about the arguments. */
export function captureCallee(
  lowering: Lowering,
  call: Call,
  choose: Choose = (first) => first,
): Code {
  const { syntax, rewrites, scopes } = lowering;
  const { node } = call;
  if (isSuperCall(syntax, node)) return lowering.call("parentOf", captureClass(lowering, node));

  const expression = calleeOf(syntax, node);
  const inner = unwrap(syntax, expression);
  const access =
    syntax.is(inner, ...ACCESSES) && !syntax.is(node, "NewExpression") ? inner : undefined;
  const inChain = syntax.isOptionalChain(node);
  const receiver = access && captureReceiver(lowering, access);
  // In `f.call(self, …)` the receiver is the function.
  if (call.offset < 0 && !inChain) return receiver!;

  markPrivateMethod(lowering, inner);
  const callee = scopes.temporary(node, "$callee");
  const capture = (value: Code): Code => js`(${callee} = ${value})`;
  const self = receiver ?? (inChain && !hasQuestionDot(node) ? "void 0" : undefined);
  if (syntax.is(node, "TaggedTemplateExpression")) {
    rewrites.use(expression, (value) =>
      self ? js`${capture(value)}.bind(${self})` : capture(value),
    );
    return callee;
  }
  if (self) rewrites.insert("before", call.arguments[0]!.node, self);
  if (inChain) {
    const guard = hasQuestionDot(node)
      ? callee
      : (chainGuard(lowering, expression) ?? receiver ?? callee);
    const chosen =
      guard === callee ? choose(callee, callee) : lowering.call("callable", choose(callee, callee));
    rewrites.use(
      expression,
      (value) =>
        js`(${callee} = ${value}, ${guard} == null ? void 0 : ${chosen})${self ? "?.call" : ""}`,
    );
  } else {
    rewrites.use(
      expression,
      (value) => js`${choose(capture(value), callee)}${self ? ".call" : ""}`,
    );
  }
  return call.offset < 0 ? receiver! : callee;
}

function captureReceiver(lowering: Lowering, access: AccessNode): string {
  const { syntax, rewrites, scopes } = lowering;
  if (syntax.is(access.expression, "ThisKeyword", "SuperKeyword")) return "this";
  const receiver = scopes.temporary(access, "$receiver");
  rewrites.use(access.expression, (value) => js`(${receiver} = ${value})`);
  if (syntax.isOptionalChain(access) && !hasQuestionDot(access) && !rewrites.isReplaced(access)) {
    makeOptional(lowering, access);
  }
  return receiver;
}

/** The class whose constructor holds a `super(…)`. Its name may be missing, shadowed or rebound. */
function captureClass(lowering: Lowering, call: Node): string {
  const owner = thisContainer(lowering.syntax, call)!.parent as ClassNode;
  const variable = lowering.scopes.variable(owner, "$self");
  lowering.classes.addStep(owner, (self) => `${variable} = ${self}`);
  return variable;
}

function markPrivateMethod(lowering: Lowering, access: Node): void {
  const method = lowering.plan.privateMethods.get(access);
  if (method) {
    lowering.rewrites.wrap(access, (value) =>
      lowering.call("mark", value, ...markArguments(method)),
    );
  }
}

/** Hands the mark on where a function leaves by another way than a call: `f.bind(self)`, `this.#m`. */
export function lowerEscapes(lowering: Lowering): void {
  const { syntax, plan, rewrites } = lowering;
  for (const access of plan.privateMethods.keys()) {
    const outer = outermost(syntax, access);
    if (!syntax.is(outer.parent, ...CALLS) || calleeOf(syntax, outer.parent) !== outer) {
      markPrivateMethod(lowering, access);
    }
  }
  for (const call of plan.binds) {
    const access = unwrap(syntax, call.expression) as ts.PropertyAccessExpression;
    rewrites.wrap(access.expression, (target) => lowering.call("bindable", target));
    if (syntax.isOptionalChain(access)) makeOptional(lowering, access);
  }
}

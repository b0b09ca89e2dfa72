/**
 * Gets hold of the function that a call is about to run, evaluating it and its receiver just once.
 *
 *     f(…)      =>   choose(f)(…)
 *     o.m(…)    =>   choose($callee = o.m).$call(o, …)
 *     o?.m(…)   =>   (($receiver = o) == null ? void 0 : choose($callee = $receiver.m)?.$call($receiver, …))
 *     o?.m(…).x =>   ($callee = ($receiver = o)?.m, $receiver == null ? void 0 : choose($callee))?.$call($receiver, …)
 *
 * `choose` gives a marked function or an adapter, so a `call` property of the user's is never run.
 */
import type ts from "typescript";
import {
  ACCESSES,
  type AccessNode,
  calleeOf,
  type ClassNode,
  contains,
  isCallee,
  outermost,
  thisContainer,
  unwrap,
} from "../../compiler/tree.js";
import type { Node } from "../../compiler/types.js";
import { type Code, js } from "../../emit/code.js";
import type { Lowering } from "../lowering.js";
import { chainGuard, hasQuestionDot, keyOfAccess, makeOptional } from "../optional-chains.js";
import { marked } from "../parameters/mark-call.js";
import type { Call } from "./sites.js";

export interface Choice {
  /** Given the expression that first yields the callee, and one that yields it again, what to call. */
  choose(first: Code, again: Code, receiver?: Code): Code;
  /** The method by which that takes a receiver. Without one, it is `choose` that gets the receiver. */
  readonly method: "call" | "$call" | undefined;
  /** The arguments need the callee, so it must stay in a variable while they are evaluated. */
  readonly isHeld: boolean;
}

export interface Captured {
  /** Valid among the arguments if the callee is held. */
  readonly callee: Code;
  /** To be passed before the arguments. */
  readonly receiver: Code | undefined;
}

export function captureCallee(lowering: Lowering, call: Call, choice: Choice): Captured {
  const { syntax, rewrites, scopes } = lowering;
  const { node } = call;
  const expression = calleeOf(syntax, node);
  const inner = unwrap(syntax, expression);
  const access =
    syntax.is(inner, ...ACCESSES) && !syntax.is(node, "NewExpression") ? inner : undefined;
  const inChain = syntax.isOptionalChain(node);
  markPrivateMethod(lowering, inner);
  if (!access && !inChain && call.repeatable && !choice.isHeld) {
    rewrites.use(expression, (name) => choice.choose(name, name));
    return { callee: expression, receiver: undefined };
  }
  // React Compiler gives up on a variable that only repeats a name from outside the component.
  if (call.repeatable === expression && !inChain && !syntax.is(node, "TaggedTemplateExpression")) {
    rewrites.displace(expression, choice.choose(expression, expression));
    return { callee: expression, receiver: undefined };
  }

  const isTested = access === expression && endsChain(lowering, call, access);
  const own = access && (isTested ? testReceiver : captureReceiver)(lowering, access, call);
  const callee = choice.isHeld
    ? scopes.temporary(node, "$callee")
    : scopes.scratch(node, "$callee");
  const assign = (value: Code): Code => lowering.assign(callee, expression, value);
  if (!choice.method) {
    rewrites.use(expression, (value) => choice.choose(js`(${assign(value)})`, callee, own));
    return { callee, receiver: undefined };
  }
  const receiver = own ?? (inChain && !hasQuestionDot(node) ? "void 0" : undefined);
  if (!inChain || isTested) {
    // TypeScript's tree must keep a `?.` in what was a chain.
    const method = receiver ? `${isTested ? "?." : "."}${choice.method}` : "";
    rewrites.use(
      expression,
      (value) => js`${choice.choose(js`(${assign(value)})`, callee)}${method}`,
    );
    return { callee, receiver };
  }
  const guard = hasQuestionDot(node) ? callee : (chainGuard(lowering, expression) ?? own ?? callee);
  const method = receiver ? `?.${choice.method}` : "";
  rewrites.use(
    expression,
    (value) =>
      js`(${assign(value)}, ${guard} == null ? void 0 : ${choice.choose(callee, callee)})${method}`,
  );
  return { callee, receiver };
}

/** In `f.call(self, …)` the function is the receiver of `call`. Returns an expression for it. */
export function captureTarget(lowering: Lowering, call: Call, choose?: Choice["choose"]): Code {
  const { syntax, rewrites, scopes } = lowering;
  const access = unwrap(syntax, calleeOf(syntax, call.node)) as AccessNode;
  const target = scopes.temporary(access, "$callee");
  rewrites.use(access.expression, (value) => {
    const first = js`(${lowering.assign(target, access.expression, value)})`;
    return choose ? choose(first, target) : first;
  });
  keepChain(lowering, access);
  return target;
}

function captureReceiver(lowering: Lowering, access: AccessNode, call: Call): Code {
  const { syntax, rewrites, scopes } = lowering;
  if (syntax.is(access.expression, "ThisKeyword", "SuperKeyword")) return "this";
  // In a chain, the name may be wrapped to tell where that stopped.
  if (call.repeatable && !syntax.isOptionalChain(access)) return call.repeatable;
  const receiver = scopes.temporary(access, "$receiver");
  rewrites.use(
    access.expression,
    (value) => js`(${lowering.assign(receiver, access.expression, value)})`,
  );
  keepChain(lowering, access);
  return receiver;
}

/** Whether the call is `o?.m(…)` with nothing after it. */
function endsChain({ syntax, rewrites }: Lowering, { node }: Call, access: AccessNode): boolean {
  const { parent } = outermost(syntax, node);
  return (
    hasQuestionDot(access) &&
    !hasQuestionDot(node) &&
    !rewrites.isReplaced(access) &&
    !syntax.is(parent, "DeleteExpression") &&
    !(syntax.is(parent, ...ACCESSES, "CallExpression") && contains(parent.expression, node))
  );
}

/** Tests the receiver around the whole call, which leaves V8 a callee that it can inline. */
function testReceiver(lowering: Lowering, access: AccessNode, { node }: Call): Code {
  const { rewrites, scopes } = lowering;
  const receiver = scopes.temporary(access, "$receiver");
  const { expression } = access;
  rewrites.replace(access, js`${receiver}${keyOfAccess(lowering, access, ".")}`);
  rewrites.wrap(
    node,
    (call) =>
      js`((${lowering.assign(receiver, expression, expression)}) == null ? void 0 : ${call})`,
  );
  return receiver;
}

function keepChain(lowering: Lowering, access: AccessNode): void {
  const { syntax, rewrites } = lowering;
  if (syntax.isOptionalChain(access) && !hasQuestionDot(access) && !rewrites.isReplaced(access)) {
    makeOptional(lowering, access);
  }
}

/** The constructor that a `super(…)` calls. The class's name may be missing, shadowed or rebound. */
export function captureParent(lowering: Lowering, call: Node): Code {
  const owner = thisContainer(lowering.syntax, call)!.parent as ClassNode;
  const variable = lowering.scopes.variable(owner, "$self");
  lowering.classes.addStep(owner, (self) => `${variable} = ${self}`);
  return lowering.call("parentOf", variable);
}

function markPrivateMethod(lowering: Lowering, access: Node): void {
  const use = lowering.plan.sites.privateMethods.find((one) => one.access === access);
  if (use) lowering.rewrites.wrap(access, (value) => marked(lowering, use.method, value));
}

/** Hands the mark on where a function leaves by another way than a call: `f.bind(self)`, `this.#m`. */
export function lowerEscapes(lowering: Lowering): void {
  const { syntax, plan, rewrites } = lowering;
  for (const { access } of plan.sites.privateMethods) {
    if (!isCallee(syntax, access)) markPrivateMethod(lowering, access);
  }
  for (const call of plan.sites.binds) {
    const access = unwrap(syntax, call.expression) as ts.PropertyAccessExpression;
    rewrites.wrap(access.expression, (target) => lowering.call("bindable", target));
    if (syntax.isOptionalChain(access)) makeOptional(lowering, access);
  }
}

/**
 * Gets hold of the function that a call with boxes is about to run, evaluating it and its receiver just once.
 *
 *     f(…)      =>   ($callee = f)(…)
 *     o.m(…)    =>   relay($callee = o.m).call(o, …)
 *     o?.m(…)   =>   ($callee = ($receiver = o)?.m, $receiver == null ? void 0 : relay($callee))?.call($receiver, …)
 *
 * `relay` keeps a `call` property of the user's from being run.
 */
import type ts from "typescript";
import { type Code, js, onNewLine } from "../../emit/code.js";
import {
  ACCESSES,
  type AccessNode,
  calleeOf,
  type ClassNode,
  isCallee,
  thisContainer,
  unwrap,
} from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { Lowering } from "../lowering.js";
import { chainGuard, hasQuestionDot, makeOptional } from "../optional-chains.js";
import { marked } from "../parameters/mark-call.js";
import type { Call } from "./sites.js";

/** Returns an expression for the callee, which is valid among the arguments. */
export function captureCallee(lowering: Lowering, call: Call): Code {
  const { syntax, rewrites, scopes } = lowering;
  const { node } = call;
  const expression = calleeOf(syntax, node);
  const inner = unwrap(syntax, expression);
  const access =
    syntax.is(inner, ...ACCESSES) && !syntax.is(node, "NewExpression") ? inner : undefined;
  const inChain = syntax.isOptionalChain(node);
  markPrivateMethod(lowering, inner);
  if (call.repeatable === expression) return expression;

  const own = access && captureReceiver(lowering, access, call);
  const callee = scopes.temporary(node, "$callee");
  const assign = (value: Code): Code => lowering.assign(callee, expression, value);
  const receiver = own ?? (inChain && !hasQuestionDot(node) ? "void 0" : undefined);
  const isTemplate = syntax.is(node, "TaggedTemplateExpression");
  if (receiver && !isTemplate) rewrites.insert("before", call.arguments[0]!.node, receiver);
  if (inChain) {
    const guard = hasQuestionDot(node)
      ? callee
      : (chainGuard(lowering, expression) ?? own ?? callee);
    const relayed = js`${guard} == null ? void 0 : ${lowering.call("relay", callee)}`;
    rewrites.use(
      expression,
      (value) => js`(${assign(value)}, ${onNewLine(relayed)})${receiver ? "?.call" : ""}`,
    );
  } else {
    rewrites.use(expression, (value) => {
      if (!receiver) return js`(${assign(value)})`;
      const relayed = lowering.call("relay", assign(value));
      return isTemplate ? js`(${relayed}.bind(${receiver}))` : js`${relayed}.call`;
    });
  }
  return callee;
}

/** In `f.call(self, …)` the function is the receiver of `call`. Returns an expression for it. */
export function captureTarget(lowering: Lowering, call: Call): Code {
  const { syntax } = lowering;
  return hold(lowering, unwrap(syntax, calleeOf(syntax, call.node)) as AccessNode, "$callee");
}

export function captureReceiver(lowering: Lowering, access: AccessNode, call: Call): Code {
  const { syntax } = lowering;
  if (syntax.is(access.expression, "ThisKeyword", "SuperKeyword")) return "this";
  // In a chain, the name may be wrapped to tell where that stopped.
  if (call.repeatable && !syntax.isOptionalChain(access)) return call.repeatable;
  return hold(lowering, access, "$receiver");
}

/** Keeps the object of an access in a new temporary, and returns that. */
function hold(lowering: Lowering, access: AccessNode, base: string): string {
  const { rewrites, scopes } = lowering;
  const variable = scopes.temporary(access, base);
  rewrites.use(
    access.expression,
    (value) => js`(${lowering.assign(variable, access.expression, value)})`,
  );
  keepChain(lowering, access);
  return variable;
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

export function markPrivateMethod(lowering: Lowering, access: Node): void {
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

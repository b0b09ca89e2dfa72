/**
 * Lowers a call to one with bare thunks. `thunks` follows the fixed arguments to say so.
 *
 *     Nothing else calls `f`:    f(x)          =>   f(() => x)
 *     It resolves statically:    f(x)          =>   f(() => x, thunks())
 *     It may be any function:    f(x)          =>   f$call(f, () => x)
 *                                o.m(x)        =>   m$call(o, () => x)
 *                                new C(x)      =>   C$new(C, () => x)
 *
 * The helper tests the callee: see `lower-helper.ts`. Wherever an argument could tell that this happens
 * late, the call reads the callee itself, or gives the arguments in stages.
 *
 *     o.m(a(), x)   =>   m$call(o.m, o, a(), () => x)   `o.m` is read before `a()` runs
 *     f(x, b())     =>   f$call(f, () => x)(b())        for a plain `f`, so is `x` before `b()`
 *     o?.m(x)       =>   m$call(o)?.(() => x)
 *     f`a${x}`      =>   f$call(f)`a${() => x}`
 */
import type ts from "typescript";
import { type Code, join, js } from "../../emit/code.js";
import { identifierFrom } from "../../emit/names.js";
import { fixedCount } from "../../tags/patterns.js";
import { ACCESSES, calleeOf, isConstructed, labelOf, unwrap } from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { Lowering } from "../lowering.js";
import { chainGuard, hasQuestionDot } from "../optional-chains.js";
import { forwardedState, thunkOf } from "../parameters/lower.js";
import { captureReceiver, markPrivateMethod } from "./lower-callee.js";
import { declareHelper, type Shape } from "./lower-helper.js";
import { type Call, isDeferred } from "./sites.js";

/** What a call gives its helper before the arguments, by which that finds the callee. */
type Head = Pick<Shape, "callee" | "stopsAt"> & { readonly parts: readonly Code[] };

/** False, with nothing rewritten, for the few optional chains that a helper cannot take. */
export function lowerDirectCall(lowering: Lowering, call: Call): boolean {
  const { syntax, rewrites } = lowering;
  const { node, pattern, staticCallee, arguments: given } = call;
  const isTemplate = syntax.is(node, "TaggedTemplateExpression");
  const isStatic =
    !!staticCallee?.direct &&
    staticCallee.pattern === pattern &&
    (staticCallee.nonEscaping || !isTemplate);
  const head = isStatic ? undefined : headOf(lowering, call);
  if (!isStatic && !head) return false;

  for (const argument of given) {
    if (argument.mode === "deferred") {
      rewrites.use(argument.node, (value) => thunkOf(lowering, argument, value));
    } else if (pattern.endsWith("r") && syntax.is(argument.node, "SpreadElement")) {
      rewrites.use(argument.node.expression, (value) => {
        const isForwarded = argument.mode === "forwardedRest";
        return js`${isForwarded ? forwardedState(lowering, argument) : lowering.call("rest", js`[...${value}]`)}.thunks()`;
      });
    }
  }
  if (head) callHelper(lowering, call, head);
  else if (!staticCallee!.nonEscaping) {
    const fixed = fixedCount(pattern);
    const padding = Array<Code>(Math.max(0, fixed - given.length)).fill("void 0");
    const mode = join([...padding, lowering.call("thunks")]);
    if (given[fixed]) rewrites.insert("before", given[fixed].node, mode);
    else rewrites.insert("after", given.at(-1)!.node, mode);
  }
  return true;
}

function headOf(lowering: Lowering, call: Call): Head | undefined {
  const { syntax, rewrites } = lowering;
  const { is } = syntax;
  const { node } = call;
  const expression = calleeOf(syntax, node);
  const access = unwrap(syntax, expression);
  const isOptional = hasQuestionDot(node) ? (["callee"] as const) : [];
  if (!is(access, ...ACCESSES) || is(node, "NewExpression")) {
    const continuesChain = syntax.isOptionalChain(node) && !hasQuestionDot(node);
    return continuesChain
      ? undefined
      : { callee: "given", parts: [expression], stopsAt: isOptional };
  }
  const inChain = syntax.isOptionalChain(access);
  const key = is(access, "PropertyAccessExpression") ? access.name : access.argumentExpression;
  // Only the user's own code can read these.
  const isHidden =
    is(access.expression, "SuperKeyword") ||
    is(key, "PrivateIdentifier") ||
    rewrites.isReplaced(access);
  if (isHidden && inChain) return undefined;
  if (
    isHidden ||
    (!inChain && call.arguments.find((one) => one.isActive || isDeferred(one))!.isActive)
  ) {
    markPrivateMethod(lowering, access);
    const parts: Code[] = [expression, captureReceiver(lowering, access, call)];
    return { callee: "givenWithReceiver", parts, stopsAt: isOptional };
  }
  const hasKey = is(access, "ElementAccessExpression");
  if (inChain && (hasKey || !syntax.isOptionalChain(expression))) return undefined;
  const callee = hasKey ? "keyed" : { name: (key as ts.Identifier).text };
  const parts: Code[] = [access.expression];
  if (hasKey) parts.push(is(key, "BinaryExpression") ? js`(${key})` : key);
  const guard = inChain && !hasQuestionDot(access) ? chainGuard(lowering, access) : undefined;
  if (guard) return { callee, parts: [...parts, guard], stopsAt: ["guard", ...isOptional] };
  return { callee, parts, stopsAt: inChain ? ["receiver", ...isOptional] : isOptional };
}

/** The index of the first argument of each stage after the first. */
function stagesOf({ pattern, offset, arguments: given }: Call, head: Head): number[] {
  const starts = offset > 0 || head.stopsAt.length > 0 ? [0] : [];
  let hasThunks = false;
  for (const [index, argument] of given.entries()) {
    if (argument.isActive && hasThunks) {
      starts.push(Math.min(index, fixedCount(pattern)));
      hasThunks = false;
    }
    hasThunks ||= isDeferred(argument);
  }
  return starts;
}

function callHelper(lowering: Lowering, call: Call, head: Head): void {
  const { syntax, plan, rewrites } = lowering;
  const { node, pattern, offset, arguments: given } = call;
  const expression = calleeOf(syntax, node);
  const inner = unwrap(syntax, expression);
  const isNew = syntax.is(node, "NewExpression");
  const starts = stagesOf(call, head);
  const base = syntax.is(inner, "Identifier")
    ? inner.text
    : syntax.is(inner, ...ACCESSES)
      ? labelOf(syntax, inner)
      : "";
  const helper = declareHelper(
    lowering,
    `${base && identifierFrom(base.replace(/^#/, ""))}$${isNew ? "new" : "call"}`,
    {
      callee: head.callee,
      stopsAt: head.stopsAt,
      isNew,
      pattern,
      count: Math.min(given.length + offset, fixedCount(pattern)),
      hasRest: given.length + offset > fixedCount(pattern),
      starts,
    },
  );

  const isPlain = !isNew && !syntax.isOptionalChain(node);
  const hasBreak = (from: number, to: Node): boolean =>
    plan.file.text.slice(from, syntax.spanOf(to).start).includes("\n");
  const first = given[0]!.node;
  const breakBefore = (argument: Node): void => rewrites.use(argument, (value) => ["\n", value]);
  if (isPlain && !starts.length) {
    // Each link of a chain keeps a line of its own.
    const isLink =
      syntax.is(inner, "PropertyAccessExpression") && hasBreak(inner.expression.end, inner.name);
    if (isLink && !hasBreak(first.pos, first)) breakBefore(first);
    rewrites.displace(expression, helper);
    return rewrites.insert("before", first, join(head.parts));
  }
  if (isPlain && starts.every((start) => start === 0)) {
    const staged = js`${helper}(${join(head.parts)})`;
    return rewrites.displace(expression, isConstructed(syntax, node) ? js`(${staged})` : staged);
  }
  // An argument that stood on a line of its own still does, with its comments.
  const placed = (argument: Node): Code => {
    rewrites.displace(argument);
    if (hasBreak(argument.pos, argument)) breakBefore(argument);
    return argument;
  };
  const stages = [0, ...starts].map((start, stage) => {
    const own = given.slice(start, starts[stage]).map((argument) => placed(argument.node));
    const opening = stage === 1 && head.stopsAt.length ? "?.(" : "(";
    return js`${opening}${join(stage ? own : [...head.parts, ...own])})`;
  });
  const lowered = js`${helper}${stages}`;
  rewrites.replace(node, isConstructed(syntax, node) ? js`(${lowered})` : lowered);
}

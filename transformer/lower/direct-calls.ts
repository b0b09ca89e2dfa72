/**
 * Lowers a call to one with bare thunks. The marker `$thunks` follows the fixed arguments to say so.
 *
 *  1. Nothing else calls `f`:   f(x)       =>   f(() => x)
 *  2. The callee is certain:    f(x)       =>   f(() => x, $thunks)
 *  3. It may be any function:   f(x)       =>   (f?.$d?.fn === f && f.$d !== f ? f : adapt(f))(() => x, $thunks)
 *  4. It is imported:           f(x)       =>   (f === $f$d.fn || accepts($f$d, f) ? f : adapt(f))(() => x, $thunks)
 *  5. A template:               f`a${x}`   =>   (…)(strings`a${0}`, () => x, $thunks)
 *  6. It is likely free:        o.f(x)     =>   (($callee = o.f)?.$d?.free === $callee && … ? $callee : adaptOn(o, $callee))(() => x, $thunks)
 *
 * For a plain callee, the adapter evaluates the thunks. If a later argument could tell, they cannot
 * wait for it, and each becomes `($direct ? later : inTurn)(() => x, f, 0)`.
 *
 * The second test of form 3 fails for a proxy that answers every property with itself. V8 folds both
 * away for a method of a prototype, but not for an import or its own properties. So form 4, which is
 * also that of `imported.f(x)`, notes the last callee that passed.
 * Form 6 passes no receiver, since V8 inlines a plain call even where it meets many closures of one function.
 * The tests are spelt out because V8 keeps feedback per place in the source: inside a shared helper,
 * one plain callee anywhere would make every thunk in the program a real allocation.
 */
import type ts from "typescript";
import { fixedCount } from "../analyze/patterns.js";
import type { Argument, Call } from "../analyze/plan.js";
import { ACCESSES, calleeOf, isConstructed, unwrap } from "../compiler/tree.js";
import { captureCallee, type Captured, captureTarget } from "./callees.js";
import { type Code, join, js, quote } from "./code.js";
import type { Lowering } from "./lowering.js";
import { identifierFrom } from "./names.js";
import { forwardedState, thunkOf } from "./parameters.js";

export function lowerDirectCall(lowering: Lowering, call: Call): void {
  const { syntax, rewrites, scopes } = lowering;
  const { node, pattern, certain, offset, arguments: given } = call;
  const isCertain = !!certain?.direct && certain.pattern === pattern;
  const direct =
    !isCertain && given.some(({ mustRunInTurn }) => mustRunInTurn)
      ? scopes.temporary(node, "$direct")
      : undefined;
  const captured = isCertain ? undefined : testCallee(lowering, call, direct);

  const fixed = fixedCount(pattern) - offset;
  given.forEach((argument, index) => {
    const pass = (thunk: Code): Code => {
      if (!direct || !argument.mustRunInTurn) return thunk;
      const helper = `(${direct} ? ${lowering.runtime("later")} : ${lowering.runtime("inTurn")})`;
      return js`${helper}(${thunk}, ${captured!.callee}, ${index + offset})`;
    };
    if (argument.mode === "deferred") {
      rewrites.use(argument.node, (value) => pass(thunkOf(lowering, argument, value)));
    } else if (pattern.endsWith("r") && syntax.is(argument.node, "SpreadElement")) {
      rewrites.use(argument.node.expression, (value) =>
        spreadOf(lowering, argument, value, index === fixed),
      );
    }
  });

  const padding = Array<Code>(Math.max(0, fixed - given.length)).fill("void 0");
  const isMarked = certain?.sealed || given[fixed]?.mode === "forwardedRest";
  const marker = isMarked ? [] : [...padding, lowering.header.marker(node)];
  if (syntax.is(node, "TaggedTemplateExpression")) {
    return lowerTemplate(lowering, node, given, fixed, marker, captured?.receiver);
  }
  if (captured?.receiver) rewrites.insert("before", given[0]!.node, captured.receiver);
  if (!marker.length) return;
  if (given[fixed]) rewrites.insert("before", given[fixed].node, join(marker));
  else rewrites.insert("after", given.at(-1)!.node, join(marker));
}

/** A forwarded rest parameter starts with the marker, which is wanted only if it comes first. */
function spreadOf(lowering: Lowering, argument: Argument, value: Code, isFirst: boolean): Code {
  if (argument.mode === "spread") return lowering.call("thunksOf", value);
  return js`${forwardedState(lowering, argument)}${isFirst ? "" : ".slice(1)"}`;
}

/** Puts an adapter in the place of a callee that takes no bare thunks. `direct` is to remember which. */
function testCallee(lowering: Lowering, call: Call, direct: string | undefined): Captured {
  const { syntax } = lowering;
  const { pattern, offset, free, arguments: given } = call;
  const count = given.length + offset < fixedCount(pattern) && String(given.length + offset);
  const shape = pattern === "d" && !count ? [] : [quote(pattern), count];
  const isMarked = (first: Code, callee: Code): Code => {
    if (call.imported) {
      const site = lowering.header.site(
        identifierFrom(`${call.imported.replace(".", "$")}$${pattern}${free ? "$free" : ""}`),
        call.node,
      );
      return js`${first} === ${site}.fn || ${lowering.call(free ? "acceptsFree" : "accepts", site, callee, pattern !== "d" && quote(pattern))}`;
    }
    const marked = js`${first}?.$${pattern}?.${free ? "free" : "fn"} === ${callee} && ${callee}.$${pattern} !== ${callee}`;
    return offset < 0 ? js`${marked} && ${callee}.call === ${lowering.runtime("call")}` : marked;
  };
  const adapter = free ? "adaptOn" : offset < 0 ? "adaptCall" : "adapt";
  const choose = (first: Code, callee: Code, receiver?: Code): Code => {
    const test = direct ? js`(${direct} = ${isMarked(first, callee)})` : isMarked(first, callee);
    return js`(${test} ? ${callee} : ${lowering.call(adapter, receiver, callee, ...shape)})`;
  };
  if (offset >= 0) {
    return captureCallee(lowering, call, {
      choose,
      method: free ? undefined : "$call",
      isHeld: !!direct,
    });
  }
  const access = unwrap(syntax, calleeOf(syntax, call.node));
  const isOptional = syntax.is(access, ...ACCESSES) && syntax.isOptionalChain(access);
  const target = captureTarget(lowering, call, (first, again) =>
    isOptional ? js`(${first} == null ? void 0 : ${choose(again, again)})` : choose(first, again),
  );
  return { callee: lowering.call("calledBy", target), receiver: undefined };
}

function lowerTemplate(
  lowering: Lowering,
  node: ts.TaggedTemplateExpression,
  given: readonly Argument[],
  fixed: number,
  marker: readonly Code[],
  receiver: Code | undefined,
): void {
  const { syntax, rewrites } = lowering;
  const strings = lowering.runtime("strings");
  const args = given.map(({ node: argument }): Code => {
    rewrites.displace(argument, "0");
    return syntax.is(argument, "BinaryExpression") ? js`(${argument})` : argument;
  });
  rewrites.displace(node.tag, strings);
  rewrites.wrap(node, (template) => {
    const all: Code[] = [template, ...args];
    all.splice(fixed + 1, 0, ...marker);
    const call = js`${node.tag}(${join([receiver, ...all])})`;
    return isConstructed(syntax, node) ? js`(${call})` : call;
  });
}

/**
 * Lowers a call to one with bare thunks. The marker `$thunks` follows the fixed arguments to say so.
 *
 *  1. Nothing else calls `f`:   f(x)       =>   f(() => x)
 *  2. It resolves statically:   f(x)       =>   f(() => x, $thunks)
 *  3. It may be any function:   f(x)       =>   (f?.$d?.fn === f && f.$d !== f ? f : adapt(f))(() => x, $thunks)
 *  4. It is imported:           f(x)       =>   (f === $f$d.fn || accepts($f$d, f) ? f : adapt(f))(() => x, $thunks)
 *  5. A template:               f`a${x}`   =>   (…)(strings`a${0}`, () => x, $thunks)
 *  6. It likely ignores `this`: o.f(x)     =>   (($callee = o.f)?.$d?.free === $callee && … ? $callee : adaptOn(o, $callee))(() => x, $thunks)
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
import { ACCESSES, argumentsOf, calleeOf, isConstructed, unwrap } from "../../compiler/tree.js";
import { type Code, join, js, quote } from "../../emit/code.js";
import { identifierFrom } from "../../emit/names.js";
import { defers, fixedCount, type Pattern, withPicker } from "../../tags/patterns.js";
import type { Lowering } from "../lowering.js";
import { forwardedState, thunkOf } from "../parameters/lower.js";
import { captureCallee, type Captured, captureTarget } from "./lower-callee.js";
import { lowerPicker } from "./lower-pickers.js";
import type { Argument, Call } from "./sites.js";

export function lowerDirectCall(lowering: Lowering, call: Call): void {
  const { syntax, rewrites, scopes } = lowering;
  const { node, pattern, staticCallee, offset, picked, arguments: given } = call;
  const isStaticallyResolved = !!staticCallee?.direct && staticCallee.pattern === pattern;
  const direct =
    !isStaticallyResolved && given.some(({ mustRunInTurn }) => mustRunInTurn)
      ? scopes.temporary(node, "$direct")
      : undefined;
  const captured = isStaticallyResolved ? undefined : testCallee(lowering, call, direct);

  const fixed = fixedCount(pattern) - offset;
  const joined = picked && picked.length > 1 ? picked : [];
  if (joined.length) lowerPicker(lowering, joined);
  const separate = given.slice(0, given.length - joined.length);
  separate.forEach((argument, index) => {
    const pass = (thunk: Code): Code => {
      if (!direct || !argument.mustRunInTurn) return thunk;
      const helper = `(${direct} ? ${lowering.runtime("later")} : ${lowering.runtime("inTurn")})`;
      return js`${helper}(${thunk}, ${captured!.callee}, ${index + offset})`;
    };
    if (argument.mode === "deferred") {
      rewrites.use(argument.node, (value) => pass(thunkOf(lowering, argument, value)));
    } else if (pattern.endsWith("r") && syntax.is(argument.node, "SpreadElement")) {
      rewrites.use(argument.node.expression, (value) => spreadOf(lowering, call, argument, value));
    }
  });

  const padding = Array<Code>(Math.max(0, fixed - given.length)).fill("void 0");
  // A picker that is passed on brings its marker and its count.
  const isMarked = staticCallee?.nonEscaping || picked?.[0]?.mode === "forwardedRest";
  const count = picked ? [String(picked.length)] : [];
  const marker = isMarked ? [] : [...padding, lowering.header.marker(node), ...count];
  if (syntax.is(node, "TaggedTemplateExpression")) {
    const passed = given.slice(0, separate.length + 1);
    return lowerTemplate(lowering, node, pattern, passed, marker, captured?.receiver);
  }
  if (captured?.receiver) rewrites.insert("before", given[0]!.node, captured.receiver);
  if (!marker.length) return;
  if (given[fixed]) rewrites.insert("before", given[fixed].node, join(marker));
  else rewrites.insert("after", given.at(-1)!.node, join(marker));
}

function spreadOf(lowering: Lowering, { picked }: Call, argument: Argument, value: Code): Code {
  if (argument.mode === "spread") return lowering.call("thunksOf", value);
  const state = forwardedState(lowering, argument);
  return picked ? state : lowering.call("pickThunks", state);
}

/** Puts an adapter in the place of a callee that takes no bare thunks. `direct` is to remember which. */
function testCallee(lowering: Lowering, call: Call, direct: string | undefined): Captured {
  const { syntax } = lowering;
  const { offset, usesNoThis, arguments: given } = call;
  const pattern = call.picked ? withPicker(call.pattern) : call.pattern;
  const count = given.length + offset < fixedCount(call.pattern) && String(given.length + offset);
  const shape = pattern === "d" && !count ? [] : [quote(pattern), count];
  const isMarked = (first: Code, callee: Code): Code => {
    if (call.imported) {
      const site = lowering.header.site(
        identifierFrom(`${call.imported.replace(".", "$")}$${pattern}${usesNoThis ? "$free" : ""}`),
        call.node,
      );
      return js`${first} === ${site}.fn || ${lowering.call(usesNoThis ? "acceptsFree" : "accepts", site, callee, pattern !== "d" && quote(pattern))}`;
    }
    const marked = js`${first}?.$${pattern}?.${usesNoThis ? "free" : "fn"} === ${callee} && ${callee}.$${pattern} !== ${callee}`;
    return offset < 0 ? js`${marked} && ${callee}.call === ${lowering.runtime("call")}` : marked;
  };
  const adapter = usesNoThis ? "adaptOn" : offset < 0 ? "adaptCall" : "adapt";
  const choose = (first: Code, callee: Code, receiver?: Code): Code => {
    const test = direct ? js`(${direct} = ${isMarked(first, callee)})` : isMarked(first, callee);
    return js`(${test} ? ${callee} : ${lowering.call(adapter, receiver, callee, ...shape)})`;
  };
  if (offset >= 0) {
    return captureCallee(lowering, call, {
      choose,
      method: usesNoThis ? undefined : "$call",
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
  pattern: Pattern,
  passed: readonly Argument[],
  marker: readonly Code[],
  receiver: Code | undefined,
): void {
  const { syntax, rewrites } = lowering;
  const strings = lowering.runtime("strings");
  for (const argument of argumentsOf(syntax, node)) rewrites.displace(argument, "0");
  const args = passed.map(({ node: argument }): Code =>
    syntax.is(argument, "BinaryExpression") ? js`(${argument})` : argument,
  );
  rewrites.displace(node.tag, strings);
  rewrites.wrap(node, (template) => {
    const all: Code[] = [defers(pattern, 0) ? js`() => ${template}` : template, ...args];
    all.splice(fixedCount(pattern), 0, ...marker);
    const call = js`${node.tag}(${join([receiver, ...all])})`;
    return isConstructed(syntax, node) ? js`(${call})` : call;
  });
}

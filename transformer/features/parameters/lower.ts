/**
 * Lowers a tagged parameter to state that the function's body makes from the argument.
 *
 *     function f(@byName m) {      =>   function f(m, $mode = undefined) {
 *       const m$byName = $mode === $thunks && m !== void 0 ? m : byNameParameter(m);
 *     function f(@lazy m) {        =>   … ? lazyThunk("m", m) : lazyParameter("m", m);
 *     function f(@byName ...a) {   =>   const a$byName = a[0] === $thunks && typeof a[1] === "number" ? a : picksOf(a);
 *
 * The body stays where it is, so the function keeps its name, length, hoisting, `this` and `super`.
 */
import type ts from "typescript";
import { contains, labelOf, parametersOf } from "../../compiler/tree.js";
import type { Node } from "../../compiler/types.js";
import { type Code, join, js, quote } from "../../emit/code.js";
import type { Argument } from "../calls/sites.js";
import type { Lowering } from "../lowering.js";
import { type Bareness, lowerCheaply } from "./lower-read-only.js";
import type { TaggedFunction } from "./sites.js";

export function lowerParameters(lowering: Lowering, planned: TaggedFunction): void {
  const { syntax, plan, names, rewrites, scopes } = lowering;
  const { node, early, shadows } = planned;
  const prologue: Code[] = [];
  const isBare = takeMarker(lowering, planned, prologue);
  for (const parameter of parametersOf(syntax, node)) {
    const tag = plan.tags.get(parameter);
    if (!tag) continue;
    if (parameter.initializer) rewrites.displace(parameter.initializer, emptyDefault(lowering));
    const cheap = lowerCheaply(lowering, planned, parameter, isBare);
    if (cheap) {
      prologue.push(...cheap);
      continue;
    }
    const name = labelOf(syntax, parameter);
    const value = early.has(parameter)
      ? settled(lowering, parameter)
      : makeState(lowering, parameter, isBare);
    const state = value === name ? name : names.stable(`${name}$${tag.kind}`);
    lowering.states.set(parameter, state);
    if (value !== name) prologue.push(js`const ${state} = ${value};`);
  }
  if (shadows) rewrites.wrap(node.body!, (body) => js`{ ${join(prologue, " ")} ${body} }`);
  else for (const statement of prologue) scopes.prepend(node.body!, statement);
}

/** React Compiler skips a function that has `void 0` for a default. */
function emptyDefault({ plan }: Lowering): string {
  return plan.sites.functions[0]!.hidesUndefined ? "void 0" : "undefined";
}

/** The marker arrives in one more parameter, whose default keeps `length`, or first in the rest. */
function takeMarker(lowering: Lowering, planned: TaggedFunction, prologue: Code[]): Bareness {
  const { syntax, plan, names, rewrites } = lowering;
  if (planned.nonEscaping || !planned.direct) return planned.nonEscaping;
  const last = parametersOf(syntax, planned.node).at(-1)!;
  const [mode, marker] = [names.stable("$mode"), lowering.header.marker(last)];
  const name = labelOf(syntax, last);
  if (!last.dotDotDotToken) rewrites.insert("after", last, `${mode} = ${emptyDefault(lowering)}`);
  else if (plan.tags.has(last)) return `${name}[0] === ${marker}`;
  else prologue.push(`const ${mode} = ${name}[0] === ${marker} && ${name}.shift();`);
  return `${mode} === ${marker}`;
}

/** A parameter's thunk, cell or picks, as the code at `use` can reach it. */
export function parameterState(
  lowering: Lowering,
  parameter: ts.ParameterDeclaration,
  use: Node,
): Code {
  const { plan } = lowering;
  const reader = parameter.parent.parameters.find((other) => contains(other, use));
  const isEarly =
    reader !== undefined &&
    (!plan.tags.has(reader) || parameter.pos < reader.pos) &&
    plan.sites.functions.some(({ early }) => early.has(parameter));
  return isEarly ? settled(lowering, parameter) : lowering.states.get(parameter)!;
}

export function forwardedState(lowering: Lowering, { node, forwards }: Argument): Code {
  return parameterState(lowering, forwards!.local as ts.ParameterDeclaration, node);
}

/** The thunk of a deferred argument. A tagged parameter is passed on with no new thunk around it. */
export function thunkOf(lowering: Lowering, argument: Argument, value: Code): Code {
  if (!argument.forwards) return lowering.thunk(argument.node, value);
  const state = forwardedState(lowering, argument);
  const { kind } = lowering.plan.tags.get(argument.forwards.local!)!;
  return kind === "lazy" ? lowering.call("forward", state) : state;
}

/** Whichever runs first, an ordinary parameter's default or the body, makes the state for both. */
function settled(lowering: Lowering, parameter: ts.ParameterDeclaration): Code {
  const name = labelOf(lowering.syntax, parameter);
  return js`(${name} = ${lowering.call("settle", name, js`() => ${makeState(lowering, parameter, false)}`)}).state`;
}

function makeState(lowering: Lowering, parameter: ts.ParameterDeclaration, isBare: Bareness): Code {
  const { syntax, plan } = lowering;
  const name = labelOf(syntax, parameter);
  const tag = plan.tags.get(parameter)!;
  const options = lowering.optionsOf(tag);
  const maker = options && lowering.call("optionParameter", options);
  // A direct call leaves `undefined` in the place of an omitted argument. V8 tests for that
  // faster than for truth, which has to look into the object.
  const isReady = parameter.dotDotDotToken
    ? `typeof ${name}[1] === "number"`
    : `${name} !== void 0`;
  const choose = (ifBare: () => Code, otherwise: () => Code): Code => {
    if (typeof isBare === "boolean") return isBare ? ifBare() : otherwise();
    return js`${isBare} && ${isReady} ? ${ifBare()} : ${otherwise()}`;
  };
  if (parameter.dotDotDotToken) {
    return tag.kind === "lazy"
      ? lowering.call("lazyPicksOf", quote(name), name, maker)
      : choose(
          () => name,
          () => lowering.call("picksOf", name),
        );
  }
  const open = (argument: Code): Code =>
    tag.kind === "byName"
      ? lowering.call("byNameParameter", argument)
      : js`${maker ?? lowering.runtime("lazyParameter")}(${quote(name)}, ${argument})`;
  if (!parameter.initializer && !maker) {
    return choose(
      () => (tag.kind === "byName" ? name : lowering.call("lazyThunk", quote(name), name)),
      () => open(name),
    );
  }
  const given = choose(
    () => lowering.call("box", name),
    () => name,
  );
  return open(
    parameter.initializer
      ? lowering.call("withDefault", given, lowering.thunk(parameter.initializer))
      : given,
  );
}

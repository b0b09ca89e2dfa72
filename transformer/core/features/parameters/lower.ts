/**
 * Lowers a tagged parameter to state that the function's body makes from the argument.
 *
 *     function f(@byName m) {      =>   function f(m, $mode = undefined) { const m$byName = byName(m, $mode);
 *     function f(@lazy m) {        =>   function f(m, $mode = undefined) { const m$lazy = lazyParameter("m", m, $mode);
 *     function f(@byName ...a) {   =>   function f(...a) { const a$byName = rest(a);
 *
 * The body stays where it is, so the function keeps its name, length, hoisting, `this` and `super`.
 */
import type ts from "typescript";
import { block, type Code, js, onNewLine, quote } from "../../emit/code.js";
import { contains, labelOf, parametersOf } from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { Argument } from "../calls/sites.js";
import type { Lowering } from "../lowering.js";
import type { TaggedFunction } from "./sites.js";

/** What is `thunks` in a direct call. Undefined for a function that takes none. */
type Mode = string | typeof ALWAYS_DIRECT | undefined;
const ALWAYS_DIRECT = true;

export function lowerParameters(lowering: Lowering, planned: TaggedFunction): void {
  const { syntax, plan, names, rewrites, scopes } = lowering;
  const { node, early, shadows } = planned;
  const prologue: Code[] = [];
  const mode = takeMode(lowering, planned, prologue);
  for (const parameter of parametersOf(syntax, node)) {
    const tag = plan.tags.get(parameter);
    if (!tag) continue;
    if (parameter.initializer) rewrites.displace(parameter.initializer, emptyDefault(lowering));
    const name = labelOf(syntax, parameter);
    const value = early.has(parameter)
      ? settled(lowering, parameter)
      : makeState(lowering, parameter, mode);
    const state = value === name ? name : names.stable(`${name}$${tag.kind}`);
    lowering.states.set(parameter, state);
    if (value !== name) prologue.push(js`const ${state} = ${value};`);
  }
  if (shadows) rewrites.wrap(node.body!, (body) => block([...prologue, body]));
  else for (const statement of prologue) scopes.prepend(node.body!, statement);
}

/** React Compiler skips a function that has `void 0` for a default. */
function emptyDefault({ plan }: Lowering): string {
  return plan.sites.functions[0]!.hidesUndefined ? "void 0" : "undefined";
}

/** A direct call says so in one more parameter, whose default keeps `length`, or first in the rest. */
function takeMode(lowering: Lowering, planned: TaggedFunction, prologue: Code[]): Mode {
  const { syntax, plan, names, rewrites } = lowering;
  if (planned.nonEscaping) return ALWAYS_DIRECT;
  if (!planned.direct) return undefined;
  const last = parametersOf(syntax, planned.node).at(-1)!;
  const [mode, name] = [names.stable("$mode"), labelOf(syntax, last)];
  if (!last.dotDotDotToken) {
    const added = `${mode} = ${emptyDefault(lowering)}`;
    rewrites.insert(
      "after",
      last,
      lowering.overflows(last, added.length) ? onNewLine(added) : added,
    );
  } else if (plan.tags.has(last)) return `${name}[0]`;
  else {
    prologue.push(
      js`const ${mode} = ${name}[0] === ${lowering.call("thunks")} && ${name}.shift();`,
    );
  }
  return mode;
}

/** A parameter's thunk, cell or rest, as the code at `use` can reach it. */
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
  return js`(${name} = ${lowering.call("settle", name, onNewLine(js`() => ${makeState(lowering, parameter, undefined)}`))}).state`;
}

function makeState(lowering: Lowering, parameter: ts.ParameterDeclaration, mode: Mode): Code {
  const { syntax, plan } = lowering;
  const { initializer, dotDotDotToken } = parameter;
  const name = labelOf(syntax, parameter);
  const tag = plan.tags.get(parameter)!;
  const label = tag.kind === "lazy" && quote(name);
  const maker = lowering.cellMaker(tag);
  if (dotDotDotToken) return lowering.call("rest", name, label, maker);
  if (mode === ALWAYS_DIRECT && !label && !initializer) return name;

  const given = mode === ALWAYS_DIRECT ? lowering.call("thunks") : mode;
  const [argument, left]: [Code, Code | undefined] = initializer
    ? [
        lowering.call("withDefault", name, lowering.thunk(initializer, initializer, 50), given),
        undefined,
      ]
    : [name, given];
  return label
    ? lowering.call("lazyParameter", label, argument, left ?? (maker && "void 0"), maker)
    : lowering.call("byName", argument, left);
}

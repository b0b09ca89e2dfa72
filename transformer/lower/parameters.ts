/**
 * Lowers a tagged parameter to state that the function's body makes from the argument.
 *
 *     function f(@byName m) {   =>   function f(m, $mode = void 0) {
 *                                      const m$byName = $mode === THUNKS ? m : byNameParameter(m);
 *     function f(@lazy m = d) { =>   … const m$lazy = lazyParameter("m", withDefault(m, () => d));
 *
 * The body stays where it is, so the function keeps its name, length, hoisting, `this` and `super`.
 */
import type ts from "typescript";
import type { TaggedFunction } from "../analyze/plan.js";
import { contains, labelOf, parametersOf } from "../compiler/tree.js";
import type { Node } from "../compiler/types.js";
import { type Code, join, js, quote } from "./code.js";
import type { Lowering } from "./lowering.js";

/** The extra argument of a direct call: the deferred arguments are bare thunks. */
export const THUNKS = quote("lazyval:thunks");

export function lowerParameters(lowering: Lowering, planned: TaggedFunction): void {
  const { syntax, plan, names, rewrites, scopes } = lowering;
  const { node, direct, early, shadows } = planned;
  const parameters = parametersOf(syntax, node);
  const prologue: Code[] = [];
  for (const parameter of parameters.filter((candidate) => plan.tags.has(candidate))) {
    const name = labelOf(syntax, parameter);
    const { kind } = plan.tags.get(parameter)!;
    const state = names.stable(`${name}$${kind}`);
    lowering.states.set(parameter, state);
    const value = early.has(parameter)
      ? settled(lowering, parameter)
      : makeState(lowering, parameter, direct);
    prologue.push(js`const ${state} = ${value};`);
    if (parameter.initializer) rewrites.displace(parameter.initializer, "void 0");
  }
  if (direct) rewrites.insert("after", parameters.at(-1)!, `${names.stable("$mode")} = void 0`);
  if (shadows) rewrites.wrap(node.body!, (body) => js`{ ${join(prologue, " ")} ${body} }`);
  else for (const statement of prologue) scopes.prepend(node.body!, statement);
}

/** A parameter's thunk, cell or array, as the code at `use` can reach it. */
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
    plan.functions.some(({ early }) => early.has(parameter));
  return isEarly ? settled(lowering, parameter) : lowering.states.get(parameter)!;
}

/** The thunk by which a parameter is passed on, with no new layer around it. */
export function parameterThunk(
  lowering: Lowering,
  parameter: ts.ParameterDeclaration,
  state: Code,
): Code {
  return lowering.plan.tags.get(parameter)!.kind === "lazy"
    ? lowering.call("forward", state)
    : state;
}

/** Whichever runs first, an ordinary parameter's default or the body, makes the state for both. */
function settled(lowering: Lowering, parameter: ts.ParameterDeclaration): Code {
  const name = labelOf(lowering.syntax, parameter);
  return js`(${name} = ${lowering.call("settle", name, js`() => ${makeState(lowering, parameter, false)}`)}).state`;
}

function makeState(lowering: Lowering, parameter: ts.ParameterDeclaration, direct: boolean): Code {
  const { syntax, plan, names } = lowering;
  const name = labelOf(syntax, parameter);
  const tag = plan.tags.get(parameter)!;
  const options = lowering.optionsOf(tag);
  const maker = options && lowering.call("optionParameter", options);
  if (parameter.dotDotDotToken) {
    return tag.kind === "lazy"
      ? lowering.call("lazyRest", quote(name), name, maker)
      : lowering.call("byNameRest", name);
  }
  const isBare = direct && `${names.stable("$mode")} === ${THUNKS}`;
  if (isBare && tag.kind === "byName" && !parameter.initializer) {
    return js`${isBare} ? ${name} : ${lowering.call("byNameParameter", name)}`;
  }
  const given = isBare ? js`${isBare} ? ${lowering.call("box", name)} : ${name}` : name;
  const argument = parameter.initializer
    ? lowering.call("withDefault", given, lowering.thunk(parameter.initializer))
    : given;
  if (tag.kind === "byName") return lowering.call("byNameParameter", argument);
  return js`${maker ?? lowering.runtime("lazyParameter")}(${quote(name)}, ${argument})`;
}

/**
 * Lowers a tagged parameter property to a getter over the parameter's own state.
 *
 *     constructor(@lazy readonly tail) {}   =>   get tail() { return this[tail$key]?.(); }
 *                                                constructor(tail) { …; store(this, tail$key, forward(tail$lazy)); }
 */
import type { TaggedFunction } from "../analyze/plan.js";
import { isParameterProperty, labelOf, modifiersOf } from "../compiler/tree.js";
import { type Code, js, quote } from "./code.js";
import type { Lowering } from "./lowering.js";
import { parameterThunk } from "./parameters.js";

export function lowerParameterProperties(
  lowering: Lowering,
  { node, lateFields }: TaggedFunction,
): void {
  const { syntax, plan, names, rewrites, scopes, classes } = lowering;
  if (!syntax.is(node, "Constructor")) return;
  const owner = node.parent;
  const stores: Code[] = [];
  for (const parameter of node.parameters) {
    if (!plan.tags.has(parameter) || !isParameterProperty(syntax, parameter)) continue;
    const name = labelOf(syntax, parameter);
    const slot = names.fresh(`${name}$key`);
    scopes.prepend(plan.file, js`const ${slot} = ${lowering.call("keyFor", quote(name))};`);
    for (const modifier of modifiersOf(syntax, parameter)) {
      if (!syntax.is(modifier, "Decorator")) rewrites.displace(modifier);
    }
    classes.addMember(owner, `get ${name}() { return this[${slot}]?.(); }`);
    classes.addStep(owner, (self) =>
      lowering.call("parameterProperty", `${self}.prototype`, quote(name), slot),
    );
    stores.push(
      lowering.call(
        "store",
        "this",
        slot,
        parameterThunk(lowering, parameter, lowering.states.get(parameter)!),
      ),
    );
  }
  for (const { name, initializer } of lateFields) {
    const isWord = syntax.is(name, "Identifier", "PrivateIdentifier");
    rewrites.displace(initializer!);
    stores.push(
      js`this${isWord ? `.${name.text}` : `[${lowering.keyOf(name)}]`} = ${initializer!}`,
    );
  }
  if (stores.length) classes.addToConstructor(owner, stores);
}

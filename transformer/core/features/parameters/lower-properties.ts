/**
 * Lowers a tagged parameter property to a getter over the parameter's own state.
 *
 *     constructor(@lazy readonly tail) {}   =>   get tail() { return (this[tail$field.slot] ?? tail$field.missing(this))(); }
 *                                                constructor(tail) { …; tail$field.keep(this, tail$lazy); }
 */
import { block, type Code, js, quote } from "../../emit/code.js";
import { heritageOf, isParameterProperty, labelOf, modifiersOf } from "../../typescript/tree.js";
import type { Lowering } from "../lowering.js";
import type { TaggedFunction } from "./sites.js";

export function lowerParameterProperties(
  lowering: Lowering,
  { node, lateFields, isSeenEarly }: TaggedFunction,
): void {
  const { syntax, plan, rewrites, scopes, classes } = lowering;
  if (!syntax.is(node, "Constructor")) return;
  const owner = node.parent;
  const stores: Code[] = [];
  for (const parameter of node.parameters) {
    if (!plan.tags.has(parameter) || !isParameterProperty(syntax, parameter)) continue;
    const name = labelOf(syntax, parameter);
    // Beside the class, not at the top of the file, which an import cycle may not have reached.
    const field = scopes.variable(owner, `${name}$field`);
    for (const modifier of modifiersOf(syntax, parameter)) {
      if (!syntax.is(modifier, "Decorator")) rewrites.displace(modifier);
    }
    classes.addMember(
      owner,
      js`get ${name}() ${block([`return (this[${field}.slot] ?? ${field}.missing(this))();`])}`,
    );
    classes.addStep(
      owner,
      (self) =>
        js`${field} = new ${lowering.call("ParameterProperty", `${self}.prototype`, quote(name))}`,
    );
    const expect = `${field}.isPending = true`;
    if (heritageOf(syntax, owner, "ExtendsKeyword").length) {
      scopes.prepend(node.body!, `${expect};`);
    } else if (isSeenEarly) classes.addInitializer(owner, expect);
    const given = (parameter.questionToken ?? parameter.initializer) ? "" : ", arguments.length";
    const method = plan.tags.get(parameter)!.kind === "lazy" ? "keep" : "hold";
    stores.push(`${field}.${method}(this, ${lowering.states.get(parameter)!}${given})`);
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

/**
 * Lowers the reads of a tagged rest parameter, whose state is the marker and then its thunks.
 *
 *     args.length       =>   (args$byName.length - 1)
 *     args[0]           =>   (args$byName[1]?.())
 *     args[i]           =>   restAt(args$byName, i)
 *     ...args           =>   ...restValues(...args$byName)
 *     for (x of args)   =>   for (x of restIterator(args$byName))
 *     any other use     =>   restArray(args$byName)
 */
import type ts from "typescript";
import { isCallee, outermost } from "../compiler/tree.js";
import type { Node } from "../compiler/types.js";
import { type Code, js } from "./code.js";
import type { Lowering } from "./lowering.js";

/** Returns the node to replace, which may be the access around the name, and its value. */
export function readRest(lowering: Lowering, name: Node, state: Code): [Node, Code] {
  const { syntax } = lowering;
  const { is } = syntax;
  const node = outermost(syntax, name);
  const { parent } = node;
  // A call through the array has it as `this`, and a chain would end at our call.
  const isRead =
    (parent as ts.PropertyAccessExpression).expression === node &&
    !syntax.isOptionalChain(parent) &&
    !isCallee(syntax, parent);
  if (is(parent, "PropertyAccessExpression") && isRead && parent.name.text === "length") {
    return [parent, js`(${state}.length - 1)`];
  }
  if (is(parent, "ElementAccessExpression") && isRead) {
    const key = parent.argumentExpression;
    if (is(key, "NumericLiteral") && /^\d{1,9}$/.test(key.text)) {
      return [parent, js`(${state}[${Number(key.text) + 1}]?.())`];
    }
    return [
      parent,
      lowering.call("restAt", state, is(key, "BinaryExpression") ? js`(${key})` : key),
    ];
  }
  const isIterated =
    (is(parent, "ForOfStatement") && parent.expression === node) ||
    (is(parent, "VariableDeclaration") && is(parent.name, "ArrayBindingPattern"));
  if (is(parent, "SpreadElement")) return [name, lowering.call("restValues", js`...${state}`)];
  return [name, lowering.call(isIterated ? "restIterator" : "restArray", state)];
}

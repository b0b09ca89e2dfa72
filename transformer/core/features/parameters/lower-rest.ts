/**
 * Lowers the reads of a tagged rest parameter, which needs its frozen array only as a whole.
 *
 *     args.length, args[i]    =>   args$byName.length, args$byName.at(i)
 *     ...args                 =>   ...args$byName.values()
 *     for (const x of args)   =>   for (const x of args$byName)
 *     any other use           =>   args$byName.array()
 */
import type ts from "typescript";
import { type Code, js } from "../../emit/code.js";
import { isCallee, outermost } from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { Lowering } from "../lowering.js";

/** Returns the node to replace, which may be the access around the name, and its value. */
export function readRest({ syntax }: Lowering, name: Node, state: Code): [Node, Code] {
  const { is } = syntax;
  const node = outermost(syntax, name);
  const { parent } = node;
  // A call through the array has it as `this`, and a chain would end at our call.
  const isRead =
    (parent as ts.PropertyAccessExpression).expression === node &&
    !syntax.isOptionalChain(parent) &&
    !isCallee(syntax, parent);
  if (is(parent, "ElementAccessExpression") && isRead) {
    const key = parent.argumentExpression;
    return [parent, js`${state}.at(${is(key, "BinaryExpression") ? js`(${key})` : key})`];
  }
  if (is(parent, "SpreadElement")) return [name, js`${state}.values()`];
  const isLikeArray =
    (is(parent, "PropertyAccessExpression") && isRead && parent.name.text === "length") ||
    (is(parent, "ForOfStatement") && parent.expression === node) ||
    (is(parent, "VariableDeclaration") && is(parent.name, "ArrayBindingPattern"));
  return [name, isLikeArray ? state : js`${state}.array()`];
}

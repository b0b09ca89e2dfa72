/**
 * Lowers the reads of a tagged rest parameter, whose state is the marker, a count and a picker.
 *
 *     args.length             =>   pickCount(...args$byName)
 *     args[0]                 =>   pickNth(0, ...args$byName)
 *     args[i]                 =>   pickAt(args$byName, i)
 *     ...args                 =>   ...pickAll(args$byName[1])(...args$byName)
 *     for (const x of args)   =>   for (const $index of pickIndices(args$byName[1])) { const x = args$byName[2]($index); … }
 *     const [x] = args        =>   const [x] = pickEach(args$byName)
 *     any other use           =>   pickArray(args$byName)
 */
import type ts from "typescript";
import { isCallee, outermost } from "../../compiler/tree.js";
import type { Node } from "../../compiler/types.js";
import { type Code, js } from "../../emit/code.js";
import type { Lowering } from "../lowering.js";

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
    return [parent, lowering.call("pickCount", js`...${state}`)];
  }
  if (is(parent, "ElementAccessExpression") && isRead) {
    const key = parent.argumentExpression;
    if (is(key, "NumericLiteral") && /^\d{1,9}$/.test(key.text)) {
      return [parent, lowering.call("pickNth", key.text, js`...${state}`)];
    }
    return [
      parent,
      lowering.call("pickAt", state, is(key, "BinaryExpression") ? js`(${key})` : key),
    ];
  }
  if (is(parent, "SpreadElement")) {
    return [name, js`${lowering.call("pickAll", js`${state}[1]`)}(...${state})`];
  }
  const isLoop = is(parent, "ForOfStatement") && parent.expression === node;
  if (isLoop && pickInBody(lowering, parent, state)) {
    return [name, lowering.call("pickIndices", js`${state}[1]`)];
  }
  const isIterated =
    isLoop || (is(parent, "VariableDeclaration") && is(parent.name, "ArrayBindingPattern"));
  return [name, lowering.call(isIterated ? "pickEach" : "pickArray", state)];
}

/** Makes a loop call the picker itself, if it can: V8 cannot inline it in an iterator that all loops share. */
function pickInBody(lowering: Lowering, loop: ts.ForOfStatement, state: Code): boolean {
  const { syntax, names, rewrites } = lowering;
  const { initializer: list, awaitModifier, statement } = loop;
  if (awaitModifier || !syntax.is(list, "VariableDeclarationList")) return false;
  const keyword = syntax.declarationKeyword(list);
  if (keyword !== "const" && keyword !== "let") return false;
  const index = names.stable("$index");
  const { name } = list.declarations[0]!;
  rewrites.displace(name, index);
  rewrites.use(statement, (body) => js`{ ${keyword} ${name} = ${state}[2](${index}); ${body} }`);
  return true;
}

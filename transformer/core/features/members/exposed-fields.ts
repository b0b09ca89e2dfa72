/** Finds the tagged fields that a base class may hide behind an own property of the instance. */
import {
  CLASSES,
  type ClassNode,
  heritageOf,
  isAmbient,
  isParameterProperty,
  isStatic,
  nameNodeOf,
  outermost,
  walk,
} from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { Context } from "../context.js";

export function findExposedFields(context: Context): Node[] {
  const { syntax, tags } = context;
  const { is } = syntax;
  const verdicts = new Map<ClassNode, boolean>();
  return [...tags.keys()].filter((node) => {
    const isField = is(node, "PropertyDeclaration")
      ? node.initializer && !isStatic(syntax, node) && !is(nameNodeOf(node), "PrivateIdentifier")
      : isParameterProperty(syntax, node);
    const owner = is(node, "Parameter") ? node.parent.parent : node.parent;
    if (!isField || !is(owner, ...CLASSES) || isAmbient(syntax, node)) return false;
    if (!verdicts.has(owner)) verdicts.set(owner, hasUnseenBase(context, owner));
    return verdicts.get(owner);
  });
}

/** False if every base is a class whose fields are all written out, where a clash is a compile error. */
function hasUnseenBase(context: Context, owner: ClassNode): boolean {
  const { syntax, checker } = context;
  const seen = new Set<Node>([owner]);
  for (const subclass of seen) {
    const [base] = heritageOf(syntax, subclass as ClassNode, "ExtendsKeyword");
    if (!base) return false;
    const [symbol] = syntax.is(base.expression, "Identifier")
      ? checker.symbolsAt([base.expression])
      : [];
    const [declaration, merged] = symbol ? checker.declarationsOf(symbol) : [];
    if (merged || !syntax.is(declaration, "ClassDeclaration") || isAmbient(syntax, declaration)) {
      return true;
    }
    if (mayGainProperties(context, declaration)) return true;
    seen.add(declaration);
  }
  return false;
}

/** Whether other code gets hold of the instance: a decorator, or a function that is given `this`. */
function mayGainProperties({ syntax }: Context, declaration: Node): boolean {
  let found = false;
  walk(syntax, declaration, (node) => {
    found ||=
      syntax.is(node, "Decorator") ||
      (syntax.is(node, "ThisKeyword") &&
        syntax.is(outermost(syntax, node).parent, "CallExpression"));
    return !found;
  });
  return found;
}

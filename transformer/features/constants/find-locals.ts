/** Decides which lazy constants need no cell, because variables of their block will do. */
import type ts from "typescript";
import { CLASSES, findAncestor, runsLater, suspends, walk } from "../../compiler/tree.js";
import type { Node } from "../../compiler/types.js";
import type { Context } from "../context.js";
import { componentTest } from "../react-compiler.js";
import type { Local } from "./sites.js";

export function localKinds(
  context: Context,
  deferred: ReadonlySet<Node>,
  inspected: ReadonlySet<Node>,
): (declaration: ts.VariableDeclaration, reads: readonly Node[]) => Local | undefined {
  const { syntax, tags } = context;
  const isInComponent = componentTest(context);
  return (declaration, reads) => {
    const { kind, options } = tags.get(declaration)!;
    const scope = declaration.parent.parent.parent;
    const isPlain = kind === "lazy" && !options.length && syntax.is(scope, "Block");
    if (!isPlain || reads.some((read) => inspected.has(read))) return undefined;
    const isBoundary = (node: Node): boolean =>
      node === scope || deferred.has(node) || runsLater(syntax, node);
    if (reads.every((read) => findAncestor(read, isBoundary) === scope)) return "confined";
    // React Compiler skips a component or hook whose closures assign to its variables.
    if (isInComponent(scope)) return undefined;
    return reads.length === 1 && canMoveTo(context, declaration, reads[0]!) ? "moved" : "captured";
  };
}

/** What TypeScript may write into an expression, for CommonJS or an old target. */
const EMITTED_NAMES = ["exports", "require", "Math", "Object", "Promise"];

/** Whether the initializer would mean the same in the place of a read. */
function canMoveTo(context: Context, declaration: ts.VariableDeclaration, read: Node): boolean {
  const { syntax, tags, variables } = context;
  const { is } = syntax;
  const scope = declaration.parent.parent.parent;
  // Only a plain arrow leaves `this`, `super` and `arguments` alone on every target.
  const changesMeaning = (node: Node): boolean =>
    runsLater(syntax, node) && (!is(node.parent, "ArrowFunction") || suspends(syntax, node.parent));
  // What is tagged may move itself. The others bring names into scope that `lookUp` does not see.
  const isUnsure = (node: Node): boolean =>
    tags.has(node) || is(node, "Parameter", "EnumDeclaration", "WithStatement", ...CLASSES);
  const stop = findAncestor(
    read,
    (node) => node === scope || changesMeaning(node) || isUnsure(node),
  );
  if (stop !== scope || !is(declaration.name, "Identifier")) return false;
  const names = new Set(EMITTED_NAMES);
  walk(syntax, declaration.initializer!, (node) => {
    if (is(node, "Identifier")) names.add(node.text);
  });
  return (
    !names.has("eval") &&
    [...names].every((name) => variables.lookUp(read, name) === variables.lookUp(declaration, name))
  );
}

/** Decides which lazy constants need no cell, because variables of their block will do. */
import type ts from "typescript";
import { cached } from "../../collections.js";
import { CLASSES, contains, findAncestor, runsLater, suspends, walk } from "../../compiler/tree.js";
import type { Node } from "../../compiler/types.js";
import type { Context } from "../context.js";
import type { Local } from "../plan.js";

export function localKinds(
  context: Context,
  deferred: ReadonlySet<Node>,
  inspected: ReadonlySet<Node>,
): (declaration: ts.VariableDeclaration, reads: readonly Node[]) => Local | undefined {
  const { syntax, tags } = context;
  const components = new Map<Node, boolean>();
  let hasDirective: boolean | undefined;
  return (declaration, reads) => {
    const { kind, options } = tags.get(declaration)!;
    const scope = declaration.parent.parent.parent;
    const isPlain = kind === "lazy" && !options.length && syntax.is(scope, "Block");
    if (!isPlain || reads.some((read) => inspected.has(read))) return undefined;
    const isBoundary = (node: Node): boolean =>
      node === scope || deferred.has(node) || runsLater(syntax, node);
    if (reads.every((read) => findAncestor(read, isBoundary) === scope)) return "confined";
    if ((hasDirective ??= REACT_DIRECTIVE.test(context.file.text))) return undefined;
    const top = findAncestor(scope, ({ parent }) => syntax.is(parent, "SourceFile"))!;
    if (cached(components, top, () => mayHoldComponents(context, top))) return undefined;
    return reads.length === 1 && canMoveTo(context, declaration, reads[0]!) ? "moved" : "captured";
  };
}

const REACT_DIRECTIVE = /\buse (?:memo|forget)/;

/**
 * React Compiler skips a component or hook whose closures assign to its variables. It finds those by
 * their JSX, their calls of hooks, or the directive above. A false match only costs a cell.
 */
function mayHoldComponents({ survey, file }: Context, statement: Node): boolean {
  return (
    survey.markup.some((element) => contains(statement, element)) ||
    /\buse[A-Z\d]/.test(file.text.slice(statement.pos, statement.end))
  );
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

/**
 * Finds the variables that a confined local's initializer can take as arguments. V8 keeps a variable
 * in a register only while no closure refers to it.
 */
import type ts from "typescript";
import {
  CLAUSES,
  contains,
  enclosingFunction,
  findAncestor,
  isReference,
  rootDeclaration,
  walk,
} from "../../compiler/tree.js";
import type { Node } from "../../compiler/types.js";
import type { Context } from "../context.js";

/** With these a variable can change without an assignment. Svelte compiles reads of the last into calls. */
const OPAQUE = ["eval", "arguments", "$derived"];

/** The names that have one value for good, and can be read without effect, at each of the `reads`. */
export function passedVariables(
  context: Context,
  local: ts.VariableDeclaration,
  reads: readonly Node[],
): string[] {
  const { syntax, variables } = context;
  const owner = enclosingFunction(syntax, local);
  const isUnsure =
    OPAQUE.some((name) => variables.isMentioned(name)) ||
    reads.some((read) => findAncestor(read, (node) => syntax.is(node, "WithStatement")));
  if (!owner || isUnsure) return [];
  const names = new Set<string>();
  walk(syntax, local, (node) => {
    if (syntax.is(node, "Identifier") && isReference(syntax, node)) {
      const found = variables.declarationOf(node);
      const isPassed =
        found &&
        !contains(local, found) &&
        enclosingFunction(syntax, found) === owner &&
        isSettled(context, found, reads) &&
        reads.every((read) => variables.lookUp(read, node.text) === found);
      if (isPassed) names.add(node.text);
    }
    return !syntax.isType(node);
  });
  return [...names];
}

function isSettled(
  { syntax, tags, variables }: Context,
  declaration: Node,
  reads: readonly Node[],
): boolean {
  const root = rootDeclaration(syntax, declaration);
  const isConstant =
    syntax.is(root, "VariableDeclaration") &&
    syntax.is(root.parent, "VariableDeclarationList") &&
    syntax.declarationKeyword(root.parent) === "const" &&
    // A jump to a later clause skips it.
    !syntax.is(root.parent.parent.parent, ...CLAUSES);
  return (
    (isConstant || syntax.is(root, "Parameter")) &&
    !tags.has(root) &&
    reads.every(({ pos }) => root.end <= pos) &&
    variables.isDeclaredOnce(declaration) &&
    !variables.assignmentsTo(declaration).length
  );
}

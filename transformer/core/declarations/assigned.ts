/** The declarations that TypeScript makes of assignments: a function's properties, and JavaScript's exports and fields. */
import { append, cached } from "../collections.js";
import type { Syntax } from "../typescript/syntax.js";
import {
  ACCESSES,
  CLASSES,
  dottedName,
  operatorOf,
  staticName,
  unwrap,
  walk,
} from "../typescript/tree.js";
import type { Node } from "../typescript/types.js";

/** By the object's dotted name, and then by property, the values. `module.exports` goes by `exports`. */
export type Assigned = Map<string, Map<string, Node[]>>;

/** The assignments in a container, leaving out the classes and namespaces inside it. */
export function assignedIn(syntax: Syntax, container: Node): Assigned {
  const { is } = syntax;
  const found: Assigned = new Map();
  walk(syntax, container, (node) => {
    if (node !== container && is(node, ...CLASSES, "ModuleBlock")) return false;
    if (!is(node, "BinaryExpression") || operatorOf(syntax, node) !== "EqualsToken") return true;
    const { left, right } = node;
    if (!is(left, ...ACCESSES)) return true;
    const owner = dottedName(syntax, left.expression)?.replace(/^module\.exports\b/, "exports");
    const key = is(left, "PropertyAccessExpression")
      ? left.name.text
      : !is(left.argumentExpression, "Identifier") && staticName(syntax, left.argumentExpression);
    if (owner && key) {
      append(
        cached(found, owner, () => new Map()),
        key,
        unwrap(syntax, right),
      );
    }
    return true;
  });
  return found;
}

/** The names under which a declaration file exports its own, as in `export { _a as delete }`. */
export function exportedNames(syntax: Syntax, container: Node): Map<string, string> {
  return new Map(
    syntax
      .childrenOf(container)
      .flatMap((node) =>
        syntax.is(node, "ExportDeclaration") && syntax.is(node.exportClause, "NamedExports")
          ? [...node.exportClause.elements]
          : [],
      )
      .flatMap(({ propertyName, name }) => (propertyName ? [[propertyName.text, name.text]] : [])),
  );
}

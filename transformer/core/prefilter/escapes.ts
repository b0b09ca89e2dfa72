/** Whether a file uses a tagged function, or a module that has one, in any way but to call it. */
import type ts from "typescript";
import { append } from "../collections.js";
import { isJavaScriptName } from "../files.js";
import type { Variables } from "../scope/variables.js";
import type { Syntax } from "../typescript/syntax.js";
import {
  ACCESSES,
  calleeOf,
  CALLS,
  isReference,
  labelOf,
  operatorOf,
  staticName,
} from "../typescript/tree.js";
import type { Node, SourceFile } from "../typescript/types.js";
import type { Links } from "./module-links.js";
import { mentionsOf } from "./name-search.js";
import type { TaggedSymbol } from "./tagged-symbols.js";

export type ExportOf = (module: string, name: string) => TaggedSymbol | undefined;

/** `variables` is asked only about a use that looks like an escape, since it walks the whole file. */
export function hasEscape(
  syntax: Syntax,
  file: SourceFile,
  { bindings }: Links,
  exportOf: ExportOf,
  variables: () => Variables,
): boolean {
  const followed = [...bindings].filter(([, tagged]) => tagged.kind !== "constant");
  if (!followed.length) return false;
  if (isJavaScriptName(file.fileName)) return true;
  const byName = new Map<string, typeof followed>();
  for (const binding of followed) append(byName, labelOf(syntax, binding[0]), binding);
  return mentionsOf(syntax, file, [...byName.keys()]).some((name) =>
    byName.get(name.text)!.some(([declaration, tagged]) => {
      if (!isUse(syntax, name) || isHarmless(syntax, name, tagged, exportOf)) return false;
      const found = variables().declarationOf(name);
      return !found || found === declaration || found.parent === declaration.parent;
    }),
  );
}

/** False where it declares, imports or exports a name, or names a property or an instance's type. */
function isUse(syntax: Syntax, name: ts.Identifier): boolean {
  const { is } = syntax;
  const { parent } = name;
  if (
    !is(name, "Identifier") ||
    is(parent, "ImportSpecifier", "ExportSpecifier", "ExportAssignment")
  ) {
    return false;
  }
  let head: Node = name;
  while (is(head.parent, "QualifiedName") && head.parent.left === head) head = head.parent;
  return !is(head.parent, "TypeReference", "QualifiedName") && isReference(syntax, name);
}

function isHarmless(syntax: Syntax, start: Node, first: TaggedSymbol, exportOf: ExportOf): boolean {
  const { is } = syntax;
  let node = start;
  for (let tagged: TaggedSymbol | undefined = first; tagged;) {
    if (tagged.kind === "constant") {
      return !is(node.parent, "ExportAssignment", "ImportEqualsDeclaration");
    }
    const name = memberNamed(syntax, node);
    if (tagged.kind === "function") {
      if (name !== undefined) return !/^(?:call|apply|bind)$/.test(name);
      while (is(node.parent, "ParenthesizedExpression", "NonNullExpression")) node = node.parent;
      const { parent } = node;
      return is(parent, ...CALLS)
        ? calleeOf(syntax, parent) === node
        : operatorOf(syntax, parent) === "InstanceOfKeyword";
    }
    // Under interop, `default` may be the module itself.
    if (name === undefined || (name === "default" && !exportOf(tagged.key, name))) return false;
    tagged = exportOf(tagged.key, name);
    node = node.parent;
  }
  return true;
}

/** `x` in `node.x` or `node["x"]`, in an expression or in a type. */
export function memberNamed(syntax: Syntax, node: Node): string | undefined {
  const { is } = syntax;
  const { parent } = node;
  if (is(parent, "QualifiedName")) return parent.left === node ? parent.right.text : undefined;
  if (!is(parent, ...ACCESSES) || parent.expression !== node) return undefined;
  if (is(parent, "PropertyAccessExpression")) return parent.name.text;
  return is(parent.argumentExpression, "Identifier")
    ? undefined
    : staticName(syntax, parent.argumentExpression);
}

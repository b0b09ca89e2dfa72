/** Reads that some later step writes or runs, after the tagged name has been lowered away. */
import type ts from "typescript";
import { boundNames, labelOf, nameNodeOf, unwrap } from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { WarningContext } from "../warning-context.js";
import { isConstant, taggedAt } from "./find.js";
import { jsxFactoryOf, namesInMetadata } from "./implicit.js";

export function checkImplicitReads(context: WarningContext): void {
  const { syntax, nodeIndex, variables, report } = context;
  const tagged = taggedVariables(context);
  if (!tagged.size) return;
  const isTagged = (at: Node, name: string): boolean => tagged.has(variables.lookUp(at, name)!);

  const factories = new Set<Node | undefined>();
  const [element, fragment] = nodeIndex.markup.length
    ? [jsxFactoryOf(context, false), jsxFactoryOf(context, true)]
    : [];
  for (const node of nodeIndex.markup) {
    for (const name of syntax.is(node, "JsxFragment") ? [element, fragment] : [element]) {
      if (!name || !isTagged(node, name) || factories.has(variables.lookUp(node, name))) continue;
      factories.add(variables.lookUp(node, name));
      report(node, "implicitRead", "JSX", name);
    }
  }
  for (const name of namesInMetadata(context) as ts.Identifier[]) {
    if (isTagged(name, name.text)) report(name, "implicitRead", "Decorator metadata", name.text);
  }
  for (const call of nodeIndex.calls) {
    const callee = syntax.is(call, "CallExpression") && unwrap(syntax, call.expression);
    if (!callee || !syntax.is(callee, "Identifier") || callee.text !== "eval") continue;
    const visible = [...tagged]
      .map((declaration) => labelOf(syntax, declaration))
      .filter((name) => isTagged(call, name));
    const code = call.arguments[0];
    // An `eval` of a literal can only read the names that the literal holds.
    const name = syntax.is(code, "StringLiteral", "NoSubstitutionTemplateLiteral")
      ? visible.find((candidate) => code.text.split(/[^\p{ID_Continue}$]+/u).includes(candidate))
      : visible[0];
    if (name !== undefined) report(callee, "implicitRead", "A direct eval", name);
  }
}

/** The declarations in this file of tagged constants and parameters, and of imports of such constants. */
function taggedVariables(context: WarningContext): Set<Node> {
  const { syntax, tagIndex, nodeIndex, tags } = context;
  const own = [...tags.keys()]
    .filter((node) => syntax.is(node, "VariableDeclaration", "Parameter"))
    .flatMap((node) => boundNames(syntax, nameNodeOf(node)!));
  const imports = tagIndex.sharedNames.size ? nodeIndex.imports : [];
  const imported = taggedAt(context, imports).flatMap((found, index) =>
    found && isConstant(context, found) ? [imports[index]!] : [],
  );
  return new Set([...own, ...imported].map(({ parent }) => parent));
}

/** Reads that some later step writes or runs, after the tagged name has been lowered away. */
import type ts from "typescript";
import { boundNames, labelOf, nameNodeOf, unwrap } from "../../compiler/tree.js";
import type { Node } from "../../compiler/types.js";
import { jsxFactoryOf, namesInMetadata } from "../uses/implicit-reads.js";
import { isConstant, taggedAt } from "../uses/reads.js";
import type { Review } from "./review.js";

export function checkImplicitReads(review: Review): void {
  const { syntax, survey, variables, report } = review;
  const tagged = taggedVariables(review);
  if (!tagged.size) return;
  const isTagged = (at: Node, name: string): boolean => tagged.has(variables.lookUp(at, name)!);

  const factories = new Set<Node | undefined>();
  const [element, fragment] = survey.markup.length
    ? [jsxFactoryOf(review, false), jsxFactoryOf(review, true)]
    : [];
  for (const node of survey.markup) {
    for (const name of syntax.is(node, "JsxFragment") ? [element, fragment] : [element]) {
      if (!name || !isTagged(node, name) || factories.has(variables.lookUp(node, name))) continue;
      factories.add(variables.lookUp(node, name));
      report(node, "implicitRead", "JSX", name);
    }
  }
  for (const name of namesInMetadata(review) as ts.Identifier[]) {
    if (isTagged(name, name.text)) report(name, "implicitRead", "Decorator metadata", name.text);
  }
  for (const call of survey.calls) {
    const callee = syntax.is(call, "CallExpression") && unwrap(syntax, call.expression);
    if (!callee || !syntax.is(callee, "Identifier") || callee.text !== "eval") continue;
    const visible = [...tagged]
      .map((declaration) => labelOf(syntax, declaration))
      .filter((name) => isTagged(call, name));
    const code = call.arguments[0];
    // Code that is written out can only read the names that it holds.
    const name = syntax.is(code, "StringLiteral", "NoSubstitutionTemplateLiteral")
      ? visible.find((candidate) => code.text.split(/[^\p{ID_Continue}$]+/u).includes(candidate))
      : visible[0];
    if (name !== undefined) report(callee, "implicitRead", "A direct eval", name);
  }
}

/** The declarations in this file of tagged constants and parameters, and of imports of such constants. */
function taggedVariables(review: Review): Set<Node> {
  const { syntax, catalog, survey, tags } = review;
  const own = [...tags.keys()]
    .filter((node) => syntax.is(node, "VariableDeclaration", "Parameter"))
    .flatMap((node) => boundNames(syntax, nameNodeOf(node)!));
  const imports = catalog.sharedNames.size ? survey.imports : [];
  const imported = taggedAt(review, imports).flatMap((found, index) =>
    found && isConstant(review, found) ? [imports[index]!] : [],
  );
  return new Set([...own, ...imported].map(({ parent }) => parent));
}

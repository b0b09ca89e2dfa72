/**
 * Keeps the name that an anonymous function or class takes from where it stands, when lowering puts
 * something around it.
 *
 *     const f = () => …;   =>   const f = mark({ f: () => … }.f);
 */
import { js, quote } from "../emit/code.js";
import { labelOf, nameNodeOf, outermost, staticName, unwrap } from "../typescript/tree.js";
import type { Node } from "../typescript/types.js";
import type { Lowering } from "./lowering.js";

const NAMING_OPERATORS = [
  "EqualsToken",
  "BarBarEqualsToken",
  "AmpersandAmpersandEqualsToken",
  "QuestionQuestionEqualsToken",
] as const;

/** Call it before anything else wraps the nodes. */
export function keepNames(lowering: Lowering): void {
  const { syntax, plan, rewrites } = lowering;
  const wrapped = [
    ...plan.sites.functions.filter(({ nonEscaping }) => !nonEscaping).map(({ node }) => node),
    ...plan.deferred,
    // Where no statement can declare a class's variables, a function around the class does.
    ...plan.sites.members
      .map(({ parent }) => parent)
      .filter((owner) =>
        syntax.is(
          outermost(syntax, owner).parent,
          "PropertyDeclaration",
          "Parameter",
          "BindingElement",
        ),
      ),
  ].map((node) => unwrap(syntax, node));
  for (const node of new Set(wrapped)) {
    if (
      !syntax.is(node, "ArrowFunction", "FunctionExpression", "ClassExpression") ||
      nameNodeOf(node)
    ) {
      continue;
    }
    const key = keyFor(lowering, outermost(syntax, node));
    if (key === undefined) continue;
    const plain = /^"(?!__proto__")([a-z_$][\w$]*)"$/i.exec(key)?.[1];
    rewrites.wrap(node, (value) =>
      plain ? js`({ ${plain}: ${value} }).${plain}` : js`({ [${key}]: ${value} })[${key}]`,
    );
  }
}

function keyFor(lowering: Lowering, value: Node): string | undefined {
  const { syntax } = lowering;
  const { is } = syntax;
  const { parent } = value;
  if (is(parent, "ExportAssignment")) return parent.isExportEquals ? undefined : quote("default");
  if (is(parent, "BinaryExpression")) {
    const names = is(parent.operatorToken, ...NAMING_OPERATORS) && is(parent.left, "Identifier");
    return names ? quote(staticName(syntax, parent.left)!) : undefined;
  }
  if (is(parent, "PropertyAssignment", "PropertyDeclaration")) return lowering.keyOf(parent.name);
  const binds = is(
    parent,
    "VariableDeclaration",
    "Parameter",
    "BindingElement",
    "ShorthandPropertyAssignment",
  );
  return binds && is(parent.name, "Identifier") ? quote(labelOf(syntax, parent)) : undefined;
}

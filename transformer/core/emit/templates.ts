/** Parses a template into synthesized nodes, with the nodes of the holes spliced in. */
import type ts from "typescript";
import { startOnNewLine, synthesize, type TypeScript } from "../typescript/ts5/internals.js";
import type { Part, Template } from "./code.js";

type Hole = Exclude<Part, string>;

/** The text around a template that lets it parse, and the way down to what it became. */
type Frame = readonly [
  before: string,
  after: string,
  pick: (file: ts.SourceFile) => readonly ts.Node[],
];

const first = <T>(file: ts.SourceFile): T => file.statements[0] as T;
const argumentsIn = (file: ts.SourceFile): readonly ts.Node[] =>
  (first<ts.ExpressionStatement>(file).expression as ts.CallExpression).arguments;

const FRAMES = {
  statements: ["", "", (file) => file.statements],
  expressions: ["_(", ")", argumentsIn],
  properties: [
    "_({",
    "})",
    (file) => (argumentsIn(file)[0] as ts.ObjectLiteralExpression).properties,
  ],
  markup: ["_(<>", "</>)", (file) => (argumentsIn(file)[0] as ts.JsxFragment).children],
  members: ["class _ {", "}", (file) => first<ts.ClassDeclaration>(file).members],
  decorators: ["", " class _ {}", (file) => first<ts.ClassDeclaration>(file).modifiers!],
  clauses: ["switch (_) {", "}", (file) => first<ts.SwitchStatement>(file).caseBlock.clauses],
  parameters: ["function _(", ") {}", (file) => first<ts.FunctionDeclaration>(file).parameters],
  bindings: [
    "function _({",
    "}) {}",
    (file) =>
      (first<ts.FunctionDeclaration>(file).parameters[0]!.name as ts.ObjectBindingPattern).elements,
  ],
} satisfies Record<string, Frame>;

export type Category = keyof typeof FRAMES;

/** What sort of thing a template is, if it stands in the place of a node or beside it. */
export function categoryOf(ts: TypeScript, node: ts.Node, [start]: Template): Category {
  if (ts.isDecorator(node)) return "decorators";
  if (ts.isParameter(node)) return "parameters";
  if (ts.isBindingElement(node)) return "bindings";
  if (ts.isCaseBlock(node.parent)) return "clauses";
  if (ts.isClassLike(node.parent)) return "members";
  if (ts.isObjectLiteralExpression(node.parent)) return "properties";
  // A stray decorator parses as a missing declaration, even where an expression belongs.
  const isStatement = ts.isMissingDeclaration(node)
    ? "statements" in node.parent
    : ts.isStatement(node) || ts.isBlock(node);
  if (isStatement) return "statements";
  if (typeof start !== "string" || !start.startsWith("{")) return "expressions";
  return ts.isArrowFunction(node.parent) ? "statements" : "markup";
}

export function instantiate(
  ts: TypeScript,
  context: ts.TransformationContext,
  template: Template,
  category: Category,
  fill: (hole: Hole) => ts.Node | readonly ts.Node[],
): ts.Node[] {
  const [before, after, pick] = FRAMES[category];
  const holes = new Map<number, Hole>();
  let text: string = before;
  for (const part of template) {
    // A hole is known by where it ends, so its name cannot be mistaken for one of the user's.
    const isBody = /function \S+\(\) $/.test(text.slice(-200));
    text += typeof part === "string" ? part : isBody ? "{}" : "_";
    if (typeof part !== "string") holes.set(text.length, part);
  }
  const name = category === "markup" ? "template.tsx" : "template.ts";
  const file = ts.createSourceFile(name, text + after, ts.ScriptTarget.Latest);

  const holeAt = (node: ts.Node): Hole | undefined =>
    ts.isIdentifier(node) || (ts.isBlock(node) && !node.statements.length)
      ? holes.get(node.end)
      : undefined;
  const visit = (node: ts.Node): ts.Node | readonly ts.Node[] => {
    const breaks =
      ts.isExpression(node) && /^[,(] *\n/.test(file.text.slice(node.pos - 1, node.pos + 2));
    const made = convert(node);
    if (breaks) startOnNewLine(ts, made as ts.Node);
    return made;
  };
  const convert = (node: ts.Node): ts.Node | readonly ts.Node[] => {
    // A statement, block or object member fills its hole without the wrapper that the name parsed as.
    const inner = ts.isExpressionStatement(node)
      ? node.expression
      : ts.isShorthandPropertyAssignment(node)
        ? node.name
        : node;
    const hole = inner.end === node.end ? holeAt(inner) : undefined;
    if (hole) return fill(hole);

    const isPure =
      ts.isCallExpression(node) &&
      /^\s*\/\* @__PURE__ \*\//.test(file.text.slice(node.pos, node.pos + 32));
    // The children still need their positions, by which their holes are found.
    const updated = ts.visitEachChild(node, visit, context);
    for (const made of new Set([node, updated])) synthesize(ts, made);
    ts.forEachChild(
      updated,
      () => {},
      (list) => void ts.setTextRange(list, { pos: -1, end: -1 }),
    );
    ts.setOriginalNode(updated, undefined);
    return isPure
      ? ts.addSyntheticLeadingComment(updated, ts.SyntaxKind.MultiLineCommentTrivia, " @__PURE__ ")
      : updated;
  };
  // Tokens are not visited, and would keep positions that point into the template.
  const clearTokens = (node: ts.Node): void => {
    if (ts.isToken(node) && !holeAt(node)) synthesize(ts, node);
    ts.forEachChild(node, clearTokens);
  };
  const roots = pick(file);
  roots.forEach(clearTokens);
  return roots.flatMap(visit);
}

/** The AST back end: applies rewrites to a parsed file, as the first of tsc's transformers. */
import type ts from "typescript";
import { setParent, startOnNewLine, type TypeScript } from "../typescript/ts5/internals.js";
import { SELF, type Template } from "./code.js";
import { editedPathsOf } from "./edited-paths.js";
import { commentStart, leavesComments } from "./layout.js";
import type { Insertion, Rewrites } from "./rewrites.js";
import { type Category, categoryOf, instantiate } from "./templates.js";

export function applyToAst(
  ts: TypeScript,
  context: ts.TransformationContext,
  file: ts.SourceFile,
  rewrites: Rewrites,
): ts.SourceFile {
  const { factory } = context;
  const editedPaths = editedPathsOf(rewrites);
  const contents = new Map<ts.Node, ts.Node>();

  /** The node with the edits inside it applied. */
  function contentsOf(node: ts.Node): ts.Node {
    let result = contents.get(node);
    if (!result) {
      const visited = editedPaths.has(node) ? ts.visitEachChild(node, inPlace, context) : node;
      result = breakLines(node, fillInside(node, visited));
      contents.set(node, result);
    }
    return result;
  }

  /** A comment on the line of an `=` or a comma is printed with that token, which a template leaves out. */
  function fill(hole: ts.Node): ts.Node | ts.Node[] {
    const result = rewritten(hole);
    // The printer finds the comments of a literal's member by itself.
    const isLeftBehind = leavesComments(rewrites, hole, ts.isCallOrNewExpression(hole.parent));
    for (const { kind, pos, end, hasTrailingNewLine } of (isLeftBehind &&
      ts.getTrailingCommentRanges(file.text, hole.pos)) ||
      []) {
      const text = file.text.slice(
        pos + 2,
        kind === ts.SyntaxKind.MultiLineCommentTrivia ? end - 2 : end,
      );
      ts.addSyntheticLeadingComment(result as ts.Node, kind, text, hasTrailingNewLine);
    }
    return result;
  }

  function make(template: Template, category: Category, owner: ts.Node | undefined): ts.Node[] {
    const nodes = instantiate(ts, context, template, category, (hole) =>
      hole === SELF ? contentsOf(owner!) : fill(hole),
    );
    if (!owner) return nodes;
    for (const node of nodes) if (node.pos < 0) ts.setSourceMapRange(node, owner);
    // With the same comment range as the owner, a node prints its comments and keeps a hole from doing so.
    const [head, tail] = [nodes[0]!, nodes.at(-1)!];
    if (head.pos < 0 && !(ts.isExpression(owner) && template.includes(SELF))) {
      for (const node of [head, tail]) ts.setCommentRange(node, owner);
      if (head !== tail) {
        ts.setEmitFlags(head, ts.EmitFlags.NoTrailingComments);
        ts.setEmitFlags(tail, ts.EmitFlags.NoLeadingComments);
      }
    }
    return nodes;
  }

  function rewritten(node: ts.Node): ts.Node | ts.Node[] {
    const template = rewrites.get(node)?.template;
    if (!template) return contentsOf(node);
    const nodes = make(template, categoryOf(ts, node, template), node);
    return nodes.length === 1 ? nodes[0]! : nodes;
  }

  function insert(
    insertions: readonly Insertion[],
    category: (template: Template) => Category,
  ): ts.Node[] {
    return insertions.flatMap(({ template, origin }) => make(template, category(template), origin));
  }

  /** The printer would join the arguments of a call, which rewrites make longer, on one line. */
  function inPlace(node: ts.Node): ts.VisitResult<ts.Node | undefined> {
    const result = edited(node);
    const [first] = [result ?? []].flat();
    const isArgument = ts.isCallOrNewExpression(node.parent) && node !== node.parent.expression;
    if (first && isArgument && file.text.slice(node.pos, node.getStart(file)).includes("\n")) {
      startOnNewLine(ts, first);
    }
    return result;
  }

  function edited(node: ts.Node): ts.Node | ts.Node[] | undefined {
    const edit = rewrites.get(node);
    if (!edit) return editedPaths.has(node) ? contentsOf(node) : node;
    const category = (template: Template): Category => categoryOf(ts, node, template);
    const own = !edit.standIn
      ? rewritten(node)
      : edit.standIn.length
        ? make(edit.standIn, category(edit.standIn), undefined)
        : [];
    const nodes = [...insert(edit.before, category), own, ...insert(edit.after, category)].flat();
    return nodes.length > 1 ? nodes : nodes[0];
  }

  /** A block that gains statements no longer fits on one line. */
  function breakLines(original: ts.Node, node: ts.Node): ts.Node {
    if (!ts.isBlock(node) || node.statements.length <= (original as ts.Block).statements.length) {
      return node;
    }
    return ts.setOriginalNode(
      ts.setTextRange(factory.createBlock(node.statements, true), node),
      node,
    );
  }

  function fillInside(original: ts.Node, node: ts.Node): ts.Node {
    const inside = rewrites.get(original)?.inside;
    if (!inside?.length) return node;
    if (ts.isBlock(node)) {
      return factory.updateBlock(node, insert(inside, () => "statements") as ts.Statement[]);
    }
    if (ts.isSourceFile(node)) {
      const all = [...node.statements, ...(insert(inside, () => "statements") as ts.Statement[])];
      return factory.updateSourceFile(
        node,
        ts.setTextRange(factory.createNodeArray(all), node.statements),
      );
    }
    if (ts.isFunctionDeclaration(node)) {
      const [name] = insert(inside, () => "expressions") as ts.Identifier[];
      const { modifiers, asteriskToken, typeParameters, parameters, type, body } = node;
      // Not an update: CommonJS output would export the name that it makes up for the original.
      return ts.setTextRange(
        factory.createFunctionDeclaration(
          modifiers,
          asteriskToken,
          name,
          typeParameters,
          parameters,
          type,
          body,
        ),
        node,
      );
    }
    const { modifiers, name, typeParameters, heritageClauses } = node as ts.ClassLikeDeclaration;
    const parts = [
      modifiers,
      name,
      typeParameters,
      heritageClauses,
      insert(inside, () => "members") as ts.ClassElement[],
    ] as const;
    return ts.isClassDeclaration(node)
      ? factory.updateClassDeclaration(node, ...parts)
      : factory.updateClassExpression(node as ts.ClassExpression, ...parts);
  }

  // Innermost first, so that no call recurses far, however deep the tree.
  const order: ts.Node[] = [file];
  for (const node of order) for (const child of editedPaths.get(node) ?? []) order.push(child);
  for (const node of order.reverse()) contentsOf(node);
  const result = contentsOf(file) as ts.SourceFile;
  keepHeader(ts, file, result);
  adopt(ts, result);
  return result;
}

/** Pragmas such as `@jsx` count only at the top, so they stay above what is put before the first statement. */
function keepHeader(ts: TypeScript, file: ts.SourceFile, result: ts.SourceFile): void {
  const at = file.statements.findIndex(
    (statement) =>
      !ts.isExpressionStatement(statement) || !ts.isStringLiteral(statement.expression),
  );
  const [was, is] = [file.statements[at], result.statements[at]];
  if (!was || !is || ts.getCommentRange(is).pos === was.pos) return;
  const header = file.text.slice(was.pos, commentStart(file.text, was, was.getStart(file)));
  // A first block of comments with a blank line after it stays at the top without our help.
  const loose = at
    ? header.replace(/^.*/, "")
    : header.replace(/^#!.*\s*/, "").replace(/^[^]*?\n\s*\n/, "");
  if (!/\/[/*]/.test(loose)) return;
  const moved = result.statements.find(
    (statement) => ts.getCommentRange(statement).pos === was.pos,
  );
  ts.setEmitFlags(ts.setCommentRange(is, was), ts.EmitFlags.NoTrailingComments);
  if (moved) ts.setEmitFlags(moved, ts.EmitFlags.NoLeadingComments);
}

/** Gives each new node a parent. The original tree keeps its own, which the checker relies on. */
function adopt(ts: TypeScript, root: ts.Node): void {
  const pending = [root];
  for (const node of pending) {
    ts.forEachChild(node, (child) => {
      if (child.parent) return;
      setParent(child, node);
      pending.push(child);
    });
  }
}

/** Finds, in lowered text, the functions, statements and branches that the source does not have. */
import type ts from "typescript";
import type { Syntax } from "../typescript/syntax.js";
import { findAncestor, FUNCTIONS, operatorOf, walk } from "../typescript/tree.js";
import type { Node, SourceFile } from "../typescript/types.js";

export interface Authorship {
  /** Whether the character at an offset of the lowered text is the user's own. */
  isWritten(offset: number): boolean;
  /** Whether it is that, or starts what has taken the place of a node of the user's. */
  isAnchored(offset: number): boolean;
}

export interface GeneratedNodes {
  /** The offsets of the tokens by which a coverage tool knows a generated thing. */
  readonly hidden: Set<number>;
  /** Generated branches, whose first token a counted node of the user's may share. */
  readonly shared: Node[];
  /** Expressions that need a hidden token before them: the bodies of thunks, and the other branches. */
  readonly covered: Node[];
}

const LOGICAL = /^(?:AmpersandAmpersand|BarBar|QuestionQuestion)Token$/;

export function findGeneratedNodes(
  syntax: Syntax,
  lowered: SourceFile,
  by: Authorship,
): GeneratedNodes {
  const { is } = syntax;
  const found: GeneratedNodes = { hidden: new Set(), shared: [], covered: [] };
  const isOurs = (token: Node): boolean => !by.isWritten(syntax.spanOf(token).start);
  const standsForSource = (node: Node): boolean => {
    const { start, end } = syntax.spanOf(node);
    for (let offset = start; offset < end; offset++) if (by.isAnchored(offset)) return true;
    return false;
  };
  const isOurFunction = (node: Node): boolean => {
    if (is(node, "ArrowFunction")) return isOurs(node.equalsGreaterThanToken);
    // A function of the user's may have a new body, but keeps its parameter list.
    if (!is(node, ...FUNCTIONS) || by.isWritten(node.parameters.pos - 1)) return false;
    return is(node.body, "Block");
  };
  const isInThunk = (node: Node): boolean => {
    const holder = findAncestor(node.parent, (outer) => is(outer, ...FUNCTIONS));
    if (!is(holder, "ArrowFunction") || !isOurFunction(holder)) return false;
    // The thunk of a lazy function holds the user's own statements.
    return !is(holder.body, "Block") || isOurs(holder.body);
  };
  const isOurConditional = (node: Node): node is ts.ConditionalExpression =>
    is(node, "ConditionalExpression") && isOurs(node.questionToken);
  /** Whether a statement is part of the getter or function that caches what the user's body gives. */
  const isCaching = (statement: Node): boolean => {
    const { parent } = statement;
    if (!is(parent, "Block") || !isOurs(parent) || !isOurs(statement)) return false;
    if (is(parent.parent, "FunctionDeclaration")) return true;
    return parent.statements.length > 1 && is(parent.parent, "GetAccessor", "MethodDeclaration");
  };

  const isCounted = (node: ts.VariableDeclaration | ts.PropertyDeclaration): boolean => {
    if (!isOurs(node.name)) return !isInThunk(node) && standsForSource(node.initializer!);
    const statement = is(node, "VariableDeclaration") ? node.parent : node;
    // Variables in the place of a declaration whose initializer has moved away count once.
    const isFirstOfMany =
      is(statement, "VariableDeclarationList") &&
      statement.declarations.length > 1 &&
      statement.declarations[0] === node;
    return (
      by.isAnchored(syntax.spanOf(statement).start) &&
      (isFirstOfMany || standsForSource(node.initializer!))
    );
  };

  /** A tool that reprints the code may drop parentheses, so the token after those is hidden too. */
  const hide = (...nodes: Node[]): void => {
    for (const node of nodes) {
      let { start } = syntax.spanOf(node);
      while (lowered.text[start] === "(") found.hidden.add(start++);
      found.hidden.add(start);
    }
  };

  walk(syntax, lowered, (node) => {
    if (isOurFunction(node)) {
      const { body, name } = node as ts.FunctionLikeDeclaration;
      hide(node, ...(name ? [name] : []));
      if (is(body, "Block")) hide(body);
      else found.covered.push(body!);
    } else if (isOurConditional(node)) {
      (found.hidden.has(syntax.spanOf(node).start) ? found.covered : found.shared).push(node);
      hide(node);
      hide(node.whenTrue, node.whenFalse);
      // A parenthesis that starts the other branch takes the mapping of this token.
      if (is(node.whenTrue, "VoidExpression")) hide(node.whenTrue.expression);
    } else if (
      is(node, "BinaryExpression") &&
      LOGICAL.test(operatorOf(syntax, node)!) &&
      isOurs(node.operatorToken)
    ) {
      const { start } = syntax.spanOf(node);
      if (!found.hidden.has(start)) found.shared.push(node);
      hide(node, node.left, node.right);
      // What a later tool puts before the right operand takes the mapping of a token on the left.
      for (let offset = start; offset < node.right.pos; offset++) {
        if (!by.isAnchored(offset)) found.hidden.add(offset);
      }
    } else if (is(node, "Parameter") && node.initializer && isOurs(node.name)) {
      hide(node, node.initializer);
    } else if (is(node, "VariableDeclaration", "PropertyDeclaration") && node.initializer) {
      if (!isCounted(node)) hide(node.initializer);
    } else if (is(node, "IfStatement")) {
      if (isOurs(node)) hide(node, node.thenStatement);
    } else if (
      is(node, "ExpressionStatement", "ReturnStatement", "ThrowStatement", "TryStatement")
    ) {
      if (isInThunk(node) || isCaching(node) || !standsForSource(node)) hide(node);
    }
  });
  return found;
}

/** Moves `jest.mock` calls to the top of their block, above a CommonJS module's imports, as babel-jest does. */
import { composeMap } from "../../core/emit/maps.js";
import { assemble, type Piece } from "../../core/emit/pieces.js";
import type { Syntax } from "../../core/typescript/syntax.js";
import type { Compiler, Node } from "../../core/typescript/types.js";
import type { Emitted } from "../../project/compilers/project.js";

const HOISTED = ["mock", "unmock", "deepUnmock", "enableAutomock", "disableAutomock"];

export function hoistMocks({ syntax, parse }: Compiler, emitted: Emitted): Emitted {
  const { code } = emitted;
  if (!/\bjest\b/.test(code)) return emitted;
  const file = parse("/test.js", code);
  let hasMoved = false;

  /** The text of a node from `start`, with the blocks in it reordered. */
  function rewritten(node: Node, start = node.pos): Piece[] {
    const children = syntax.childrenOf(node).filter(({ pos }) => pos >= start);
    if (!children.length || !/\bjest\b/.test(code.slice(start, node.end))) {
      return [{ start, end: node.end }];
    }
    const pieces: Piece[] = [];
    let at = start;
    if (syntax.is(node, "SourceFile", "Block") && node.statements.length) {
      pieces.push({ start, end: node.statements[0]!.pos }, ...reordered(node.statements));
      at = node.statements.at(-1)!.end;
    } else {
      for (const child of children) {
        pieces.push({ start: at, end: child.pos }, ...rewritten(child));
        at = child.end;
      }
    }
    return [...pieces, { start: at, end: node.end }];
  }

  function reordered(statements: readonly Node[]): Piece[] {
    const jestOf = (statement: Node): Node | undefined =>
      syntax.is(statement, "ExpressionStatement")
        ? receiverOf(syntax, statement.expression)
        : undefined;
    const calls = statements.filter(jestOf);
    const names = new Set(calls.flatMap((call) => syntax.textOf(call).match(/[\w$]+/g) ?? []));
    const first = statements.filter(
      (one) => isDirective(syntax, one) || (calls.length && declaresPure(syntax, one, names)),
    );
    const rest = statements.filter((one) => !first.includes(one) && !calls.includes(one));
    hasMoved ||= calls.length > 0;
    return [
      ...first.flatMap((one) => rewritten(one)),
      // The import that `jest` may have come from has not run yet.
      ...calls.flatMap((call) => [
        { text: '\nrequire("@jest/globals").jest' },
        { start: jestOf(call)!.end, end: call.end },
      ]),
      ...rest.flatMap((one) => rewritten(one)),
    ];
  }

  const pieces = rewritten(file).filter((piece) => "text" in piece || piece.start < piece.end);
  if (!hasMoved) return emitted;
  const moved = assemble("test.js", code, pieces);
  const { sources, sourcesContent } = JSON.parse(emitted.map);
  return {
    code: moved.code,
    map: composeMap(
      JSON.stringify({ ...moved.map(), sources, sourcesContent }),
      JSON.parse(emitted.map),
    ),
  };
}

function isDirective(syntax: Syntax, statement: Node): boolean {
  return (
    syntax.is(statement, "ExpressionStatement") && syntax.is(statement.expression, "StringLiteral")
  );
}

/** Whether it declares a constant of one of the names, and can run first without changing anything. */
function declaresPure(syntax: Syntax, statement: Node, names: ReadonlySet<string>): boolean {
  if (!syntax.is(statement, "VariableStatement")) return false;
  const { declarations } = statement.declarationList;
  return (
    syntax.textOf(statement).startsWith("const") &&
    declarations.some(({ name }) => names.has(syntax.textOf(name))) &&
    declarations.every(({ initializer }) => isPure(syntax, initializer!))
  );
}

/** Literals and functions, and arrays, objects and operations of those. */
function isPure(syntax: Syntax, node: Node): boolean {
  const { is } = syntax;
  if (is(node, "ArrowFunction", "FunctionExpression", "MethodDeclaration")) return true;
  if (is(node, "PropertyAssignment") && is(node.name, "Identifier")) {
    return isPure(syntax, node.initializer);
  }
  if (is(node, "Identifier")) return node.text === "undefined";
  return (
    !is(node, "CallExpression", "NewExpression", "TaggedTemplateExpression") &&
    syntax.childrenOf(node).every((child) => isPure(syntax, child))
  );
}

/** The `jest` at the start of a chain of hoisted calls. */
function receiverOf(syntax: Syntax, call: Node): Node | undefined {
  if (
    !syntax.is(call, "CallExpression") ||
    !syntax.is(call.expression, "PropertyAccessExpression")
  ) {
    return undefined;
  }
  const { expression: receiver, name } = call.expression;
  if (!HOISTED.includes(name.text)) return undefined;
  return /^(?:globals_\d+\.)?jest$/.test(syntax.textOf(receiver))
    ? receiver
    : receiverOf(syntax, receiver);
}

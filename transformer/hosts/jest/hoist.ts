/** Moves `jest.mock` calls above a CommonJS module's imports, as Jest's own transformers do. */
import type { Syntax } from "../../compiler/syntax.js";
import type { Compiler, Emitted, Node } from "../../compiler/types.js";
import { composeMap } from "../../emit/maps.js";
import { assemble, type Piece } from "../../emit/pieces.js";

const HOISTED = ["mock", "unmock", "deepUnmock", "enableAutomock", "disableAutomock"];

export function hoistMocks({ syntax, parse }: Compiler, emitted: Emitted): Emitted {
  const { code } = emitted;
  if (!/\bjest\b/.test(code)) return emitted;
  const { statements } = parse("/test.js", code);
  const hoisted: Piece[] = [];
  const rest: Piece[] = [];
  for (const statement of statements) {
    const jest =
      syntax.is(statement, "ExpressionStatement") && receiverOf(syntax, statement.expression);
    // The import that `jest` may have come from has not run yet.
    if (jest) {
      hoisted.push(
        { text: '\nrequire("@jest/globals").jest' },
        { start: jest.end, end: statement.end },
      );
    } else rest.push({ start: statement.pos, end: statement.end });
  }
  if (!hoisted.length) return emitted;
  const moved = assemble("test.js", code, [
    { text: '"use strict";' },
    ...hoisted,
    { text: "\n" },
    ...rest,
  ]);
  const { sources, sourcesContent } = JSON.parse(emitted.map);
  return {
    code: moved.code,
    map: composeMap(
      JSON.stringify({ ...moved.map(), sources, sourcesContent }),
      JSON.parse(emitted.map),
    ),
  };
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

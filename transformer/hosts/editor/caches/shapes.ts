/** Recognizes the ways in which people write a cache. */
import type ts from "typescript";
import { refuseDeclaration } from "../../../core/tags/targets.js";
import type { Syntax } from "../../../core/typescript/syntax.js";
import {
  CLASSES,
  hasModifier,
  isDecorated,
  isStatic,
  operatorOf,
} from "../../../core/typescript/tree.js";
import type { Node } from "../../../core/typescript/types.js";

/** What fills and returns a cache. */
export type Holder = (
  ts.GetAccessorDeclaration | ts.MethodDeclaration | ts.FunctionDeclaration | ts.ArrowFunction
) & { readonly body: Node };

export interface Cache {
  /** `x` or `this.x` */
  readonly place: Node;
  readonly value: Node;
  /** What makes it compute again. */
  readonly missesOn: "falsy" | "nullish" | "undefined" | "null";
}

/** With `@` for the place, and without spaces. */
const TESTS: Record<Cache["missesOn"], { isEmpty: string; isFilled: string }> = {
  falsy: { isEmpty: "!@", isFilled: "@" },
  nullish: { isEmpty: "@==null", isFilled: "@!=null" },
  undefined: { isEmpty: "@===undefined", isFilled: "@!==undefined" },
  null: { isEmpty: "@===null", isFilled: "@!==null" },
};

/** A static member's `this` may be a subclass, and a copy of a literal's method would compute again. */
export function isHolder(syntax: Syntax, node: Node): node is Holder {
  const { is } = syntax;
  if (!is(node, "GetAccessor", "MethodDeclaration", "FunctionDeclaration", "ArrowFunction")) {
    return false;
  }
  const holder = node as Holder;
  return (
    !!holder.body &&
    !!declarationOf(syntax, holder) &&
    (!is(holder, "MethodDeclaration") || is(holder.parent, ...CLASSES)) &&
    !isStatic(syntax, holder) &&
    !holder.parameters.length &&
    !holder.typeParameters &&
    !holder.asteriskToken &&
    !hasModifier(syntax, holder, "AsyncKeyword") &&
    !isDecorated(syntax, holder) &&
    !/@(?:lazy|byName)/.test(
      holder.getSourceFile().text.slice(holder.pos, syntax.spanOf(holder).start),
    ) &&
    (is(holder, "ArrowFunction") || !refuseDeclaration(syntax, holder, "lazy"))
  );
}

/** For an arrow, the statement that declares it and nothing else. */
export function declarationOf(syntax: Syntax, holder: Holder): Node | undefined {
  if (!syntax.is(holder, "ArrowFunction")) return holder;
  const { parent } = holder;
  const isAlone =
    syntax.is(parent, "VariableDeclaration") &&
    !parent.type &&
    syntax.is(parent.parent, "VariableDeclarationList") &&
    parent.parent.declarations.length === 1 &&
    syntax.declarationKeyword(parent.parent) === "const";
  return isAlone && syntax.is(parent.parent.parent, "VariableStatement")
    ? parent.parent.parent
    : undefined;
}

export function cacheIn(syntax: Syntax, { body }: Holder): Cache | undefined {
  const { is, textOf } = syntax;
  if (!is(body, "Block")) return fillerOf(syntax, body);
  const [first, ...others] = body.statements;
  if (!is(first, "IfStatement")) return fillerOf(syntax, returnedBy(syntax, body.statements));
  if (first.elseStatement) return undefined;
  const { thenStatement: then } = first;
  const guarded = is(then, "Block") ? then.statements : [then];

  // `if (!x) x = v; return x;` and `if (x) return x; x = v; return x;`
  const isEarly = is(guarded[0], "ReturnStatement");
  const filling = returnedBy(syntax, isEarly ? others : [...guarded, ...others]);
  if (guarded.length !== 1 || !isOperation(syntax, filling, "EqualsToken")) return undefined;
  const place = textOf(filling.left);
  const early = isEarly && returnedBy(syntax, guarded);
  if (isEarly && (!early || textOf(early) !== place)) return undefined;
  const test = textOf(first.expression)
    .replace(place, "@")
    .replace(/\s/g, "")
    .replace(/^typeof@([!=]=)=?(["'])undefined\2$/, "@$1=undefined");
  const missesOn = (Object.keys(TESTS) as Cache["missesOn"][]).find(
    (kind) => TESTS[kind][isEarly ? "isFilled" : "isEmpty"] === test,
  );
  return missesOn && { place: filling.left, value: filling.right, missesOn };
}

/** The `e` of `return e;`, or the assignment of `x = v; return x;`. */
function returnedBy(syntax: Syntax, statements: readonly Node[]): Node | undefined {
  const { is, textOf } = syntax;
  const [first, last = first, extra] = statements;
  if (extra || !is(last, "ReturnStatement") || !last.expression) return undefined;
  const result = bare(syntax, last.expression);
  if (first === last) return result;
  const step = is(first, "ExpressionStatement") ? bare(syntax, first.expression) : undefined;
  const isAssignment = isOperation(
    syntax,
    step,
    "EqualsToken",
    "QuestionQuestionEqualsToken",
    "BarBarEqualsToken",
  );
  return isAssignment && textOf(step.left) === textOf(result) ? step : undefined;
}

/** `x ??= v` and `x ?? (x = v)`, and the same with `||`. */
function fillerOf(syntax: Syntax, expression: Node | undefined): Cache | undefined {
  const node = expression && bare(syntax, expression);
  if (!syntax.is(node, "BinaryExpression")) return undefined;
  const missesOn = operatorOf(syntax, node)!.startsWith("BarBar") ? "falsy" : "nullish";
  if (isOperation(syntax, node, "QuestionQuestionEqualsToken", "BarBarEqualsToken")) {
    return { place: node.left, value: node.right, missesOn };
  }
  const { left, right } = node as ts.BinaryExpression;
  const filling = bare(syntax, right);
  const isSpeltOut =
    isOperation(syntax, node, "QuestionQuestionToken", "BarBarToken") &&
    isOperation(syntax, filling, "EqualsToken") &&
    syntax.textOf(filling.left) === syntax.textOf(left);
  return isSpeltOut ? { place: left, value: filling.right, missesOn } : undefined;
}

function isOperation(
  syntax: Syntax,
  node: Node | undefined,
  ...operators: string[]
): node is ts.BinaryExpression {
  return !!node && operators.includes(operatorOf(syntax, node) ?? "");
}

/** An assertion stays, since the result's type would change without it. */
function bare(syntax: Syntax, node: Node): Node {
  return syntax.is(node, "ParenthesizedExpression", "NonNullExpression")
    ? bare(syntax, node.expression)
    : node;
}

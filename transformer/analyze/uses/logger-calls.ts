/** Finds the calls of loggers whose arguments are worth skipping, by where their methods are declared. */
import type ts from "typescript";
import {
  ACCESSES,
  findAncestor,
  labelOf,
  operatorOf,
  outermost,
  unwrap,
} from "../../compiler/tree.js";
import type { Node } from "../../compiler/types.js";
import { testFor } from "../../loggers.js";
import type { Context } from "../context.js";
import type { SeenLogger } from "../names/loggers.js";
import type { Call, LoggerCall } from "../plan.js";
import { lazyImportOf } from "./lazy-imports.js";
import { accessedName, type Uses } from "./reads.js";

type Found = Omit<LoggerCall, "isRepeatable">;

const FREE = [
  "StringLiteral",
  "NoSubstitutionTemplateLiteral",
  "NumericLiteral",
  "BigIntLiteral",
  "RegularExpressionLiteral",
  "TrueKeyword",
  "FalseKeyword",
  "NullKeyword",
  "ThisKeyword",
] as const;

export function planLoggerCalls(
  context: Context,
  uses: Uses,
  deferring: readonly Call[],
): LoggerCall[] {
  const { syntax, loggers } = context;
  if (!loggers.length) return [];
  const isFree = (argument: Node): boolean => {
    const node = unwrap(syntax, argument);
    if (!syntax.is(node, "Identifier")) return syntax.is(node, ...FREE);
    return !uses.has(node) && !lazyImportOf(context, context.variables.declarationOf(node));
  };
  const taken = new Set<Node>(deferring.map(({ node }) => node));
  const calls = context.survey.calls.filter(
    (node): node is ts.CallExpression =>
      syntax.is(node, "CallExpression") &&
      !taken.has(node) &&
      isUnused(context, node) &&
      !node.arguments.every(isFree),
  );
  const found = loggers.flatMap((seen) =>
    (seen.logger.methods.length ? methodCalls : plainCalls)(context, seen, calls),
  );
  return [...new Map(found.map((call) => [call.node, call])).values()].map((call) => ({
    ...call,
    isRepeatable: syntax.is(call.logger, "Identifier") && isFree(call.logger),
  }));
}

function isUnused(context: Context, expression: Node): boolean {
  const { syntax } = context;
  const node = outermost(syntax, expression);
  const { parent } = node;
  if (syntax.is(parent, "ConditionalExpression")) {
    return parent.condition !== node && isUnused(context, parent);
  }
  if (!syntax.is(parent, "BinaryExpression")) {
    return syntax.is(parent, "ExpressionStatement", "VoidExpression");
  }
  const operator = operatorOf(syntax, parent)!;
  if (parent.left === node) return operator === "CommaToken";
  return (
    /^(?:Comma|AmpersandAmpersand|BarBar|QuestionQuestion)Token$/.test(operator) &&
    isUnused(context, parent)
  );
}

function isOf({ syntax }: Context, { logger }: SeenLogger, declaration: Node | undefined): boolean {
  const owner =
    declaration &&
    findAncestor(declaration, (node) =>
      syntax.is(node, "InterfaceDeclaration", "ClassDeclaration", "TypeAliasDeclaration"),
    );
  return !!owner && logger.types.includes(labelOf(syntax, owner));
}

function methodCalls(
  context: Context,
  seen: SeenLogger,
  calls: readonly ts.CallExpression[],
): Found[] {
  const { syntax, checker } = context;
  const named = calls.flatMap((node) => {
    const access = node.expression;
    if (!syntax.is(access, ...ACCESSES) || syntax.is(access.expression, "SuperKeyword")) return [];
    const [method = "", key] = accessedName(context, access) ?? [];
    return key && seen.logger.methods.includes(method)
      ? [{ node, logger: access.expression, method, key }]
      : [];
  });
  if (!named.length) return [];
  return checker.symbolsAt(named.map(({ key }) => key)).flatMap((symbol, index) => {
    const { node, logger, method } = named[index]!;
    const isLogger =
      symbol &&
      checker
        .declarationsOf(symbol, seen.homes)
        .some((declaration) => isOf(context, seen, declaration));
    return isLogger ? [{ node, logger, test: testFor(seen.logger, method) }] : [];
  });
}

function plainCalls(
  context: Context,
  seen: SeenLogger,
  all: readonly ts.CallExpression[],
): Found[] {
  const { syntax, checker } = context;
  const calls = all.filter(
    ({ expression }) =>
      !syntax.is(expression, "SuperKeyword", "ImportKeyword") &&
      !syntax.isOptionalChain(expression),
  );
  if (!calls.length) return [];
  const types = checker.typesAt(calls.map(({ expression }) => expression));
  return checker.signaturesOf(types, "call").flatMap((alternatives, index) => {
    const node = calls[index]!;
    const isLogger = alternatives
      .flat()
      .some((signature) => isOf(context, seen, checker.declarationOf(signature, seen.homes)));
    return isLogger ? [{ node, logger: node.expression, test: testFor(seen.logger, "") }] : [];
  });
}

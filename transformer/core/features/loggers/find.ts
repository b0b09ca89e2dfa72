/** Finds the calls of loggers whose arguments are worth skipping, by where their methods are declared. */
import type ts from "typescript";
import {
  ACCESSES,
  findAncestor,
  isStatic,
  labelOf,
  operatorOf,
  outermost,
  runsLater,
  SIGNATURES,
  unwrap,
  walk,
} from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import { planCalls } from "../calls/find.js";
import type { Context } from "../context.js";
import { lazyImportOf } from "../imports/find.js";
import { accessedName, findUses } from "../reads/find.js";
import { checkTest } from "./check-test.js";
import { testFor } from "./level-tests.js";
import { methodsOf } from "./logger.js";
import type { LoggerCall } from "./sites.js";
import type { VisibleLogger } from "./visibility.js";

type Found = Omit<LoggerCall, "isRepeatable">;

const CHEAP = [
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

export function planLoggerCalls(context: Context): LoggerCall[] {
  const uses = context.once(findUses);
  const deferring = context.once(planCalls);
  const { syntax, loggers } = context;
  if (!loggers.length) return [];
  const isCheap = (argument: Node): boolean => {
    const node = unwrap(syntax, argument);
    if (!syntax.is(node, "Identifier")) return syntax.is(node, ...CHEAP);
    return !uses.has(node) && !lazyImportOf(context, context.variables.declarationOf(node));
  };
  const taken = new Set<Node>(deferring.map(({ node }) => node));
  const calls = context.nodeIndex.calls.filter(
    (node): node is ts.CallExpression =>
      syntax.is(node, "CallExpression") &&
      !taken.has(node) &&
      isUnused(context, node) &&
      !node.arguments.every(isCheap) &&
      !node.arguments.some((argument) => hasSuspension(context, argument)),
  );
  const found = loggers.flatMap((seen) =>
    (methodsOf(seen.logger).length ? methodCalls : plainCalls)(context, seen, calls),
  );
  return [...new Map(found.map((call) => [call.node, call])).values()].map((call) => ({
    ...call,
    isRepeatable: syntax.is(call.logger, "Identifier") && isCheap(call.logger),
  }));
}

/** Skipping an `await` or a `yield` would change when the rest of the function runs, and skip work that it waits for. */
function hasSuspension({ syntax }: Context, argument: Node): boolean {
  let found = false;
  walk(syntax, argument, (node) => {
    if (node !== argument && runsLater(syntax, node)) return false;
    found ||= syntax.is(node, "AwaitExpression", "YieldExpression");
    return !found;
  });
  return found;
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

export const NAMED_TYPES = [
  "InterfaceDeclaration",
  "ClassDeclaration",
  "TypeAliasDeclaration",
] as const;

function ownerOf({ syntax }: Context, member: Node | undefined): Node | undefined {
  return findAncestor(member, (node) => syntax.is(node, ...NAMED_TYPES));
}

function isMemberOf(context: Context, { logger }: VisibleLogger, member: Node): boolean {
  const owner = ownerOf(context, member);
  return !!owner && logger.types.includes(labelOf(context.syntax, owner));
}

/** For each callee, whether it is one of the row's types, and not some function inside one. */
function areCallable(context: Context, seen: VisibleLogger, callees: readonly Node[]): boolean[] {
  const { syntax, checker } = context;
  const isInner = (node: Node): boolean =>
    syntax.is(node, ...SIGNATURES, "PropertySignature", "IndexSignature", "ClassDeclaration");
  const isOwn = (signature: Node | undefined): boolean =>
    syntax.is(signature, "CallSignature", "FunctionType") &&
    !findAncestor(signature.parent, isInner) &&
    isMemberOf(context, seen, signature);
  if (!callees.length) return [];
  return checker
    .signaturesOf(checker.typesAt(callees), "call")
    .map((alternatives) =>
      alternatives.flat().some((one) => isOwn(checker.declarationOf(one, seen.declaringFiles))),
    );
}

function methodCalls(
  context: Context,
  seen: VisibleLogger,
  calls: readonly ts.CallExpression[],
): Found[] {
  const { syntax, checker } = context;
  const named = calls.flatMap((node) => {
    const access = node.expression;
    if (!syntax.is(access, ...ACCESSES) || syntax.is(access.expression, "SuperKeyword")) return [];
    const [method = "", key] = accessedName(context, access) ?? [];
    return key && Object.hasOwn(seen.logger.levels, method)
      ? [{ node, logger: access.expression, method, key }]
      : [];
  });
  if (!named.length) return [];
  const symbols = checker.symbolsAt(named.map(({ key }) => key));
  return named.flatMap(({ node, logger, method }, index) => {
    const symbol = symbols[index];
    if (!symbol) return [];
    const member = checker
      .declarationsOf(symbol, seen.declaringFiles)
      .find((declaration) => isMemberOf(context, seen, declaration));
    // A member of a `Record` is declared nowhere, and goes by its type.
    const isLogger =
      member ??
      (!checker.declarationsOf(symbol).length && areCallable(context, seen, [node.expression])[0]);
    if (!isLogger) return [];
    const { name, levels, test } = seen.logger;
    const level = levels[method]!;
    const isOnClass = !!member && isStatic(syntax, member);
    const call = { node, logger, row: name, level, test: testFor(test, level, isOnClass) };
    checkTest(context, seen, call, ownerOf(context, member));
    return [call];
  });
}

function plainCalls(
  context: Context,
  seen: VisibleLogger,
  all: readonly ts.CallExpression[],
): Found[] {
  const { syntax } = context;
  const calls = all.filter(
    ({ expression }) =>
      !syntax.is(expression, "SuperKeyword", "ImportKeyword") &&
      !syntax.isOptionalChain(expression),
  );
  const matches = areCallable(
    context,
    seen,
    calls.map(({ expression }) => expression),
  );
  const { name, test } = seen.logger;
  const found = calls
    .filter((_, index) => matches[index])
    .map((node) => ({
      node,
      logger: node.expression,
      row: name,
      level: "",
      test: testFor(test, "", false),
    }));
  for (const call of found) checkTest(context, seen, call, undefined);
  return found;
}

/** Decides how each argument of a deferring call is passed. */
import type ts from "typescript";
import { IMPORTS } from "../../scope/variables.js";
import { defers, defersAny, fixedCount, type Pattern } from "../../tags/patterns.js";
import {
  ACCESSES,
  argumentsOf,
  calleeOf,
  type CallNode,
  isSuperCall,
  rootDeclaration,
  unwrap,
} from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { Context } from "../context.js";
import { lazyImportOf } from "../imports/find.js";
import { findUses, type Uses } from "../reads/find.js";
import { resolveCallees } from "./callee-types.js";
import { type Argument, type Call, isDeferred } from "./sites.js";
import { findPrivateMethods, findStaticCallees } from "./static-callees.js";

export function planCalls(context: Context): Call[] {
  const uses = context.once(findUses);
  const callees = context.once(resolveCallees);
  const known = new Map([...context.once(findPrivateMethods), ...findStaticCallees(context)]);
  const { syntax } = context;
  return callees.flatMap(({ call: node, form, pattern }) => {
    if (form === "bind" || !pattern) return [];
    const offset = form === "call" ? -1 : syntax.is(node, "TaggedTemplateExpression") ? 1 : 0;
    const planned = planArguments(context, node, pattern, offset, uses);
    if (!planned.some(isDeferred)) return [];
    const callee = unwrap(syntax, calleeOf(syntax, node));
    const staticCallee = form === "plain" ? known.get(callee) : undefined;
    const isDirect = form === "plain" && canBeDirect(context, node, planned, pattern, offset);
    const repeatable = repeatablePart(context, node, uses);
    return [{ node, pattern, offset, arguments: planned, staticCallee, isDirect, repeatable }];
  });
}

/** A bound argument would have to serve many calls, and a deferred one serves just one. */
export function findBinds(context: Context): ts.CallExpression[] {
  const { syntax, report } = context;
  return context.once(resolveCallees).flatMap(({ call, form, pattern }) => {
    if (form !== "bind" || !pattern || !syntax.is(call, "CallExpression")) return [];
    const uses = context.once(findUses);
    const refused = planArguments(context, call, pattern, -1, uses).find(
      (argument) => argument.mode !== "value" && !isInert(context, argument.node, uses),
    );
    if (refused) {
      const what =
        refused.mode === "deferred"
          ? "Binding the argument of a tagged parameter"
          : "A spread in the bind() of a function with a tagged parameter";
      report(refused.node, "unsupported", what, "Write an arrow function that makes the call");
    }
    return [call];
  });
}

function planArguments(
  context: Context,
  call: CallNode,
  pattern: Pattern,
  offset: number,
  uses: Uses,
): Argument[] {
  const { syntax } = context;
  // After a spread, `position` is only the least that an argument's position can be.
  let position = offset;
  let exact = true;
  const planned = argumentsOf(syntax, call).map((node): Argument => {
    const isSpread = syntax.is(node, "SpreadElement");
    const use = uses.get(unwrap(syntax, isSpread ? node.expression : node));
    const parameter = syntax.is(use?.local, "Parameter") ? use.local : undefined;
    const isRest = parameter?.dotDotDotToken !== undefined;
    if (isSpread) {
      exact = false;
      return isRest && pattern.endsWith("r")
        ? { node, mode: "forwardedRest", forwards: use }
        : { node, mode: "spread" };
    }
    const deferred = exact
      ? position >= 0 && defers(pattern, position)
      : defersAny(pattern, position);
    position++;
    return deferred
      ? { node, mode: "deferred", forwards: parameter && !isRest ? use : undefined }
      : { node, mode: "value" };
  });
  return planned.map((argument) =>
    isDeferred(argument) || isInert(context, argument.node, uses)
      ? argument
      : { ...argument, isActive: true },
  );
}

function canBeDirect(
  { syntax }: Context,
  call: CallNode,
  planned: readonly Argument[],
  pattern: Pattern,
  offset: number,
): boolean {
  // The callee of `super(…)` cannot be handed to a helper, and a template's strings are no thunk.
  if (isSuperCall(syntax, call) || (offset > 0 && defers(pattern, 0))) return false;
  const fixed = fixedCount(pattern) - offset;
  if (planned.slice(0, fixed).some(({ node }) => syntax.is(node, "SpreadElement"))) return false;
  // A plain callee's arguments run in their turn. Only among the fixed ones of a call can a helper see to that.
  const lastActive = planned.findLastIndex(({ isActive }) => isActive);
  return !planned.slice(offset > 0 ? 0 : fixed, Math.max(0, lastActive)).some(isDeferred);
}

/** Whether evaluating an expression has no effect, and gives the same whatever ran before it. */
function isInert(context: Context, expression: Node, uses: Uses): boolean {
  const { syntax } = context;
  const node = unwrap(syntax, expression);
  if (!syntax.is(node, "Identifier")) return syntax.is(node, ...INERT);
  const declaration = context.variables.declarationOf(node);
  return declaration
    ? !uses.has(node) &&
        !syntax.is(declaration, ...IMPORTS) &&
        isNeverAssigned(context, declaration)
    : node.text === "undefined";
}

const INERT = [
  "StringLiteral",
  "NoSubstitutionTemplateLiteral",
  "NumericLiteral",
  "TrueKeyword",
  "FalseKeyword",
  "NullKeyword",
  "ThisKeyword",
  "ArrowFunction",
  "FunctionExpression",
] as const;

/** Other files can assign to the variables of a global script or of a namespace. */
function isNeverAssigned({ syntax, variables, isModule }: Context, declaration: Node): boolean {
  const root = rootDeclaration(syntax, declaration);
  if (
    syntax.is(root, "VariableDeclaration") &&
    syntax.declarationKeyword(root.parent) === "const"
  ) {
    return true;
  }
  const scope = variables.scopeOf(declaration);
  const isShared = syntax.is(scope, "ModuleBlock") || (syntax.is(scope, "SourceFile") && !isModule);
  return !isShared && !variables.assignmentsTo(declaration).length;
}

function repeatablePart(context: Context, call: CallNode, uses: Uses): ts.Identifier | undefined {
  const { syntax, variables } = context;
  const callee = calleeOf(syntax, call);
  const isMethod = syntax.is(callee, ...ACCESSES) && !syntax.is(call, "NewExpression");
  const name = isMethod ? callee.expression : callee;
  if (!syntax.is(name, "Identifier") || uses.has(name)) return undefined;
  const declaration = variables.declarationOf(name);
  return declaration && isNeverAssigned(context, declaration) && !lazyImportOf(context, declaration)
    ? name
    : undefined;
}

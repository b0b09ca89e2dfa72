/** Decides how each argument of a deferring call is passed, and which callees are beyond doubt. */
import type ts from "typescript";
import {
  argumentsOf,
  calleeOf,
  type CallNode,
  contains,
  hasModifier,
  isAssignmentTarget,
  isDecorated,
  labelOf,
  nameNodeOf,
  outermost,
  scopeOf,
  unwrap,
} from "../../compiler/tree.js";
import type { Node } from "../../compiler/types.js";
import type { Callee } from "./callee-types.js";
import type { Context } from "../context.js";
import { defers, defersAny, type Pattern } from "../patterns.js";
import type { Argument, Call, TaggedFunction } from "../plan.js";
import type { Uses } from "./reads.js";

type Functions = ReadonlyMap<Node, TaggedFunction>;

export function planCalls(
  context: Context,
  callees: readonly Callee[],
  uses: Uses,
  known: ReadonlyMap<Node, TaggedFunction>,
): Call[] {
  const { syntax } = context;
  const imports = new Set(context.survey.imports.map(({ text }) => text));
  return callees.flatMap(({ call: node, form, pattern }) => {
    if (form === "bind" || !pattern) return [];
    const offset = form === "call" ? -1 : syntax.is(node, "TaggedTemplateExpression") ? 1 : 0;
    const planned = planArguments(context, node, pattern, offset, uses);
    if (planned.every(({ mode }) => mode === "value" || mode === "spread")) return [];
    const callee = unwrap(syntax, calleeOf(syntax, node));
    const certain = form === "plain" ? known.get(callee) : undefined;
    const imported =
      syntax.is(callee, "Identifier") && imports.has(callee.text) ? callee.text : undefined;
    return [{ node, pattern, offset, arguments: planned, certain, imported }];
  });
}

function planArguments(
  { syntax }: Context,
  call: CallNode,
  pattern: Pattern,
  offset: number,
  uses: Uses,
): Argument[] {
  // After a spread, `position` is only the least that an argument's position can be.
  let position = offset;
  let exact = true;
  return argumentsOf(syntax, call).map((node): Argument => {
    const isSpread = syntax.is(node, "SpreadElement");
    const use = uses.get(unwrap(syntax, isSpread ? node.expression : node));
    const parameter = syntax.is(use?.local, "Parameter") ? use.local : undefined;
    const isRest = parameter?.dotDotDotToken !== undefined;
    if (isSpread) {
      exact = false;
      return { node, mode: isRest && pattern.endsWith("r") ? "forwardedRest" : "spread" };
    }
    const deferred = exact
      ? position >= 0 && defers(pattern, position)
      : defersAny(pattern, position);
    position++;
    return deferred
      ? { node, mode: "deferred", forwards: parameter && !isRest ? use : undefined }
      : { node, mode: "value" };
  });
}

/** Each use of a tagged `#private` method. Decorated ones are marked as other methods are. */
export function findPrivateMethods(
  { syntax, checker, survey }: Context,
  functions: Functions,
): Map<Node, TaggedFunction> {
  const methods = [...functions.keys()].filter(
    (node) => syntax.is(nameNodeOf(node), "PrivateIdentifier") && !isDecorated(syntax, node),
  );
  const names = new Set(methods.map((method) => labelOf(syntax, method)));
  const accesses = survey.accesses.filter(
    (access): access is ts.PropertyAccessExpression =>
      names.size > 0 &&
      syntax.is(access, "PropertyAccessExpression") &&
      names.has(access.name.text),
  );
  return new Map(
    checker.symbolsAt(accesses.map(({ name }) => name)).flatMap((symbol, index) => {
      const method =
        symbol && checker.declarationsOf(symbol).find((node) => methods.includes(node));
      return method ? [[accesses[index]! as Node, functions.get(method)!] as const] : [];
    }),
  );
}

/** Callees that name a function of this file which nothing can reassign, spy on or mock. */
export function findFixedCallees(
  context: Context,
  callees: readonly Callee[],
  functions: Functions,
): Map<Node, TaggedFunction> {
  const { syntax, checker, catalog, survey } = context;
  const { is } = syntax;
  const holders = new Map<Node, TaggedFunction>();
  for (const [node, planned] of functions) {
    const { parent } = outermost(syntax, node);
    if (is(node, "FunctionDeclaration")) holders.set(node, planned);
    // CommonJS reads an exported constant from `exports`, where a spy can replace it.
    else if (
      is(parent, "VariableDeclaration") &&
      is(parent.parent.parent, "VariableStatement") &&
      syntax.declarationKeyword(parent.parent) === "const" &&
      !hasModifier(syntax, parent.parent.parent, "ExportKeyword")
    ) {
      holders.set(parent, planned);
    }
  }
  const names = new Set([...holders.keys()].map((holder) => labelOf(syntax, holder)));
  if (!names.size) return new Map();
  for (const node of survey.identifiers) {
    if (names.has(node.text) && isAssignmentTarget(syntax, node)) names.delete(node.text);
  }

  const candidates = callees
    .map(({ call }) => unwrap(syntax, calleeOf(syntax, call)))
    .filter(
      (callee): callee is ts.Identifier => is(callee, "Identifier") && names.has(callee.text),
    );
  return new Map(
    checker.symbolsAt(candidates).flatMap((symbol, index) => {
      const callee = candidates[index]!;
      const values = (symbol ? checker.declarationsOf(symbol, catalog.files) : []).filter(
        (node) => is(node, "VariableDeclaration") || (is(node, "FunctionDeclaration") && node.body),
      );
      const [holder] = values;
      if (
        values.length !== 1 ||
        !holders.has(holder!) ||
        labelOf(syntax, holder!) !== callee.text
      ) {
        return [];
      }
      const scope = scopeOf(
        syntax,
        is(holder, "VariableDeclaration") ? holder.parent.parent : holder!,
      );
      const isGlobal = is(scope, "SourceFile") && !context.isModule;
      return contains(scope, callee) && !isGlobal
        ? [[callee as Node, holders.get(holder!)!] as const]
        : [];
    }),
  );
}

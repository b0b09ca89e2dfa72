/** Escape analysis: what a callee does with a deferred argument. It runs it during the call, keeps it for later, or both. */
import type ts from "typescript";
import { taggedSymbolAt } from "../../prefilter/file-visibility.js";
import {
  ACCESSES,
  boundNames,
  calleeOf,
  contains,
  enclosingFunction,
  findAncestor,
  type FunctionNode,
  FUNCTIONS,
  implementationOf,
  isCallee,
  isConditional,
  isParameterProperty,
  labelOf,
  outermost,
  parametersOf,
  runsLater,
  unwrap,
  walk,
} from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { Call } from "../calls/sites.js";
import type { WarningContext } from "../warning-context.js";

export interface Timing {
  readonly runsNow: boolean;
  readonly isKept: boolean;
  /** Every call runs it. */
  readonly isSure?: boolean;
  /** In an async callee: kept, unless the caller waits. */
  readonly runsAfterAwait?: boolean;
}

const NEVER: Timing = { runsNow: false, isKept: false };
const NOW: Timing = { runsNow: true, isKept: false };
const KEPT: Timing = { runsNow: false, isKept: true };
const AFTER_AWAIT: Timing = { ...NEVER, runsAfterAwait: true };

/** Built-in methods that are done with their callback when they return. */
const SYNCHRONOUS =
  /^(?:forEach|map|flatMap|filter|some|every|find(?:Last)?(?:Index)?|reduce(?:Right)?|sort|toSorted|replace(?:All)?|from)$/;

function either(timings: readonly Timing[]): Timing {
  return {
    runsNow: timings.some(({ runsNow }) => runsNow),
    isKept: timings.some(({ isKept }) => isKept),
    runsAfterAwait: timings.some(({ runsAfterAwait }) => runsAfterAwait),
  };
}

/** A callee's timing, as one call of it sees that. */
function seenFrom(
  { syntax }: WarningContext,
  call: Node,
  { runsAfterAwait, ...timing }: Timing,
): Timing {
  if (!runsAfterAwait) return timing;
  const { parent } = outermost(syntax, call);
  const waits = syntax.is(parent, "AwaitExpression", "ReturnStatement", "ArrowFunction");
  return either([timing, waits ? NOW : KEPT]);
}

/** Whether a function is given to a built-in method that calls it at once, for each item. */
export function isArrayCallback({ syntax }: WarningContext, callback: Node): boolean {
  const { parent } = outermost(syntax, callback);
  return (
    syntax.is(parent, "CallExpression") &&
    syntax.is(parent.expression, "PropertyAccessExpression") &&
    SYNCHRONOUS.test(parent.expression.name.text)
  );
}

/** The planned call that a node is an argument of, and its index there. */
function callOf({ plan }: WarningContext, argument: Node): [Call, number] | undefined {
  for (const call of plan.sites.calls) {
    const index = call.arguments.findIndex(({ node }) => node === argument);
    if (index >= 0) return [call, index];
  }
  return undefined;
}

/** The tagged parameter that an argument goes to, in the signature that the call resolves to. */
export function parameterFor(
  context: WarningContext,
  call: Call,
  index: number,
): ts.ParameterDeclaration | undefined {
  const { syntax, tagIndex } = context;
  const declaration = call.offset < 0 ? undefined : signatureOf(context, call);
  const parameters = declaration ? parametersOf(syntax, declaration) : [];
  const last = parameters.at(-1);
  const parameter = parameters[index + call.offset] ?? (last?.dotDotDotToken && last);
  return parameter && tagIndex.tagOf(parameter) && parameter;
}

function signatureOf(context: WarningContext, { node }: Call): Node | undefined {
  const { syntax, checker, tagIndex } = context;
  const tagged = taggedSymbolAt(context, unwrap(syntax, calleeOf(syntax, node)));
  if (tagged?.kind === "function" && tagged.signatures.length === 1) return tagged.signatures[0];
  const signature = checker.resolvedSignature(node);
  return signature && checker.declarationOf(signature, tagIndex.files);
}

/** When a deferred expression runs. The initializer of a tagged declaration is always kept. */
export function timingOf(
  context: WarningContext,
  expression: Node,
  seen = new Set<Node>(),
): Timing {
  const { syntax } = context;
  const passed = callOf(context, expression);
  if (!passed) return KEPT;
  const declared = parameterFor(context, ...passed);
  if (!declared) return NOW;
  const signature = declared.parent;
  const body = syntax.is(signature, ...FUNCTIONS) && implementationOf(syntax, signature);
  const position = parametersOf(syntax, signature).indexOf(declared);
  const parameter = body ? parametersOf(syntax, body)[position] : undefined;
  // Without a body there is no telling, and so no warning.
  if (!parameter) return isDeclaredAsField(context, declared) ? KEPT : NEVER;
  const callee = context.contextOf(parameter.getSourceFile());
  const tag = context.tagIndex.tagOf(parameter);
  const isSure = isAlwaysRead(callee, parameter);
  // A later read then finds its value.
  if (isSure && tag?.kind === "lazy" && !tag.options.length) return { ...NOW, isSure };
  const own = isParameterProperty(syntax, parameter) ? KEPT : NEVER;
  const uses = timingOfUses(callee, parameter, parameter.parent, seen);
  return { ...either([own, seenFrom(context, passed[0].node, uses)]), isSure };
}

/** Whether a function reads its parameter before it can return or be suspended. */
function isAlwaysRead(context: WarningContext, parameter: ts.ParameterDeclaration): boolean {
  const { syntax, plan, variables } = context;
  const owner = parameter.parent as FunctionNode;
  if (parameter.dotDotDotToken || owner.asteriskToken) return false;
  let firstExit = Infinity;
  walk(syntax, owner.body!, (node) => {
    if (syntax.is(node, "ReturnStatement", "AwaitExpression")) {
      firstExit = Math.min(firstExit, node.end);
    }
    return !syntax.is(node, ...FUNCTIONS);
  });
  const mayWait = (node: Node): boolean =>
    plan.deferred.has(node) || runsLater(syntax, node) || isConditional(syntax, node);
  return variables
    .referencesTo(parameter)
    .some((read) => read.end <= firstExit && findAncestor(read, mayWait) === owner.body);
}

/** A declaration file writes a parameter property as a parameter and a field. */
function isDeclaredAsField(
  { syntax, tagIndex }: WarningContext,
  parameter: ts.ParameterDeclaration,
): boolean {
  const { parent } = parameter;
  return (
    syntax.is(parent, "Constructor") &&
    parent.parent.members.some(
      (member) => tagIndex.tagOf(member) && labelOf(syntax, member) === labelOf(syntax, parameter),
    )
  );
}

/** When the uses of a declaration run, relative to a call of the function `callee`. */
function timingOfUses(
  context: WarningContext,
  declaration: Node,
  callee: Node,
  seen: Set<Node>,
): Timing {
  const { syntax, variables } = context;
  if (seen.has(declaration)) return NEVER;
  seen.add(declaration);
  const isFunction = !context.tags.has(declaration) && !syntax.is(declaration, "BindingElement");
  const isRest = syntax.is(declaration, "Parameter") && !!declaration.dotDotDotToken;
  return either(
    variables.referencesTo(declaration).map((name) => {
      const { parent } = outermost(syntax, name);
      if (isFunction) return timingOfFunction(context, name, callee, seen);
      const escapes = isRest && !syntax.is(parent, ...ACCESSES, "SpreadElement", "ForOfStatement");
      return escapes ? KEPT : timingAt(context, name, callee, seen);
    }),
  );
}

/** When the function that an expression gives runs, relative to a call of the function `callee`. */
function timingOfFunction(
  context: WarningContext,
  value: Node,
  callee: Node,
  seen: Set<Node>,
): Timing {
  const { syntax, checker } = context;
  const argument = outermost(syntax, value);
  const call = argument.parent;
  if (isCallee(syntax, value) || isArrayCallback(context, value)) {
    return timingAt(context, call, callee, seen);
  }
  if (!syntax.is(call, "CallExpression")) return KEPT;
  const signature = checker.resolvedSignature(call);
  const declaration = signature && checker.declarationOf(signature);
  const helper = syntax.is(declaration, ...FUNCTIONS) && implementationOf(syntax, declaration);
  const position = call.arguments.findIndex((one) => one === argument);
  const parameter = helper ? parametersOf(syntax, helper)[position] : undefined;
  if (!parameter || parameter.dotDotDotToken || context.tagIndex.tagOf(parameter)) return KEPT;
  if (!syntax.is(parameter.name, "Identifier")) return KEPT;
  const inHelper = context.contextOf(parameter.getSourceFile());
  const inner = seenFrom(context, call, timingOfUses(inHelper, parameter, parameter.parent, seen));
  return through(context, inner, call, callee, seen);
}

/** The timing of an argument of the call at a node, given its timing `inner` within that call. */
function through(
  context: WarningContext,
  inner: Timing,
  at: Node,
  callee: Node,
  seen: Set<Node>,
): Timing {
  const outer = inner.runsNow ? timingAt(context, at, callee, seen) : NEVER;
  return either([outer, inner.isKept ? KEPT : NEVER]);
}

function followsAwait({ syntax, nodeIndex }: WarningContext, node: Node, owner: Node): boolean {
  const isAwaitedLoop = (loop: Node): boolean =>
    syntax.is(loop, "ForOfStatement") && !!loop.awaitModifier && contains(loop.statement, node);
  const loop = findAncestor(node, (above) => above === owner || isAwaitedLoop(above));
  return (
    loop !== owner ||
    nodeIndex.suspensions.some(
      (one) => one.end <= node.pos && enclosingFunction(syntax, one) === owner,
    )
  );
}

/** When the code at a node runs, relative to a call of the function `callee`. */
function timingAt(context: WarningContext, start: Node, callee: Node, seen: Set<Node>): Timing {
  const { syntax, plan } = context;
  const { is } = syntax;
  const isForwarded = (node: Node): boolean => {
    const [call, index] = (is(node, "SpreadElement") && callOf(context, node)) || [];
    return call?.arguments[index!]!.mode === "forwardedRest";
  };
  const node = findAncestor(
    start,
    (inner) => plan.deferred.has(inner) || isForwarded(inner) || runsLater(syntax, inner),
  )!;
  const { parent } = node;
  if (plan.deferred.has(node) || isForwarded(node)) {
    if (is(parent, "VariableDeclaration", "Parameter")) {
      const names = boundNames(syntax, parent.name);
      return either(names.map((name) => timingOfUses(context, name.parent, callee, seen)));
    }
    return through(context, timingOf(context, node, seen), parent, callee, seen);
  }
  if (!is(parent, ...FUNCTIONS) || parent.asteriskToken) return KEPT;
  if (parent === callee) return followsAwait(context, start, callee) ? AFTER_AWAIT : NOW;
  const holder = outermost(syntax, parent).parent;
  if (is(parent, "FunctionDeclaration")) return timingOfUses(context, parent, callee, seen);
  if (is(holder, "VariableDeclaration") && is(holder.name, "Identifier")) {
    return timingOfUses(context, holder, callee, seen);
  }
  return timingOfFunction(context, parent, callee, seen);
}

/** The deferred expressions around a node, innermost first, within the function that it is in. */
export function deferredAround({ syntax, plan }: WarningContext, start: Node): Node[] {
  const found: Node[] = [];
  for (let node = start; node.parent; node = node.parent) {
    if (plan.deferred.has(node)) found.push(node);
    if (runsLater(syntax, node)) break;
  }
  return found;
}

/** The nodes of a list, in source order, that stand in some deferred expression. */
export function withinDeferred<T extends Node>(context: WarningContext, nodes: readonly T[]): T[] {
  const ranges = [...context.plan.deferred].sort((a, b) => a.pos - b.pos);
  let [next, end] = [0, -1];
  // Positions rule out most nodes, which spares each a climb through its parents.
  return nodes.filter((node) => {
    while (next < ranges.length && ranges[next]!.pos <= node.pos) {
      end = Math.max(end, ranges[next++]!.end);
    }
    return node.end <= end && deferredAround(context, node).length > 0;
  });
}

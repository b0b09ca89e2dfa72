/** What a callee does with a deferred argument: runs it during the call, keeps it for later, or both. */
import type ts from "typescript";
import {
  ACCESSES,
  boundNames,
  calleeOf,
  contains,
  enclosingFunction,
  findAncestor,
  FUNCTIONS,
  implementationOf,
  isCallee,
  isParameterProperty,
  labelOf,
  outermost,
  parametersOf,
  runsLater,
  unwrap,
} from "../../compiler/tree.js";
import type { Node } from "../../compiler/types.js";
import { thingAt } from "../names/sight.js";
import type { Call } from "../plan.js";
import type { Review } from "./review.js";

export interface Fate {
  readonly runsNow: boolean;
  readonly isKept: boolean;
  /** In an async callee: kept, unless the caller waits. */
  readonly runsAfterAwait?: boolean;
}

const NEVER: Fate = { runsNow: false, isKept: false };
const NOW: Fate = { runsNow: true, isKept: false };
const KEPT: Fate = { runsNow: false, isKept: true };
const AFTER_AWAIT: Fate = { ...NEVER, runsAfterAwait: true };

/** Built-in methods that are done with their callback when they return. */
const SYNCHRONOUS =
  /^(?:forEach|map|flatMap|filter|some|every|find(?:Last)?(?:Index)?|reduce(?:Right)?|sort|toSorted|replace(?:All)?|from)$/;

function either(fates: readonly Fate[]): Fate {
  return {
    runsNow: fates.some(({ runsNow }) => runsNow),
    isKept: fates.some(({ isKept }) => isKept),
    runsAfterAwait: fates.some(({ runsAfterAwait }) => runsAfterAwait),
  };
}

/** A callee's fate as it looks from a call. */
function seenFrom({ syntax }: Review, call: Node, { runsAfterAwait, ...fate }: Fate): Fate {
  if (!runsAfterAwait) return fate;
  const { parent } = outermost(syntax, call);
  const waits = syntax.is(parent, "AwaitExpression", "ReturnStatement", "ArrowFunction");
  return either([fate, waits ? NOW : KEPT]);
}

/** Whether a function is given to a built-in method that calls it at once, for each item. */
export function isArrayCallback({ syntax }: Review, callback: Node): boolean {
  const { parent } = outermost(syntax, callback);
  return (
    syntax.is(parent, "CallExpression") &&
    syntax.is(parent.expression, "PropertyAccessExpression") &&
    SYNCHRONOUS.test(parent.expression.name.text)
  );
}

/** The planned call that a node is an argument of, and its index there. */
function callOf({ plan }: Review, argument: Node): [Call, number] | undefined {
  for (const call of plan.calls) {
    const index = call.arguments.findIndex(({ node }) => node === argument);
    if (index >= 0) return [call, index];
  }
  return undefined;
}

/** The tagged parameter that an argument goes to, in the signature that the call resolves to. */
export function parameterFor(
  review: Review,
  call: Call,
  index: number,
): ts.ParameterDeclaration | undefined {
  const { syntax, catalog } = review;
  const declaration = call.offset < 0 ? undefined : signatureOf(review, call);
  const parameters = declaration ? parametersOf(syntax, declaration) : [];
  const last = parameters.at(-1);
  const parameter = parameters[index + call.offset] ?? (last?.dotDotDotToken && last);
  return parameter && catalog.tagOf(parameter) && parameter;
}

function signatureOf(review: Review, { node }: Call): Node | undefined {
  const { syntax, checker, catalog } = review;
  const thing = thingAt(review, unwrap(syntax, calleeOf(syntax, node)));
  if (thing?.kind === "function" && thing.signatures.length === 1) return thing.signatures[0];
  const signature = checker.resolvedSignature(node);
  return signature && checker.declarationOf(signature, catalog.files);
}

/** That of a deferred expression. A tagged declaration is always kept. */
export function fateOf(review: Review, expression: Node, seen = new Set<Node>()): Fate {
  const { syntax } = review;
  const passed = callOf(review, expression);
  if (!passed) return KEPT;
  const declared = parameterFor(review, ...passed);
  if (!declared) return NOW;
  const signature = declared.parent;
  const body = syntax.is(signature, ...FUNCTIONS) && implementationOf(syntax, signature);
  const position = parametersOf(syntax, signature).indexOf(declared);
  const parameter = body ? parametersOf(syntax, body)[position] : undefined;
  // Without a body there is no telling, and so no warning.
  if (!parameter) return isDeclaredAsField(review, declared) ? KEPT : NEVER;
  const callee = review.reviewOf(parameter.getSourceFile());
  const own = isParameterProperty(syntax, parameter) ? KEPT : NEVER;
  const uses = fateOfUses(callee, parameter, parameter.parent, seen);
  return either([own, seenFrom(review, passed[0].node, uses)]);
}

/** A declaration file writes a parameter property as a parameter and a field. */
function isDeclaredAsField(
  { syntax, catalog }: Review,
  parameter: ts.ParameterDeclaration,
): boolean {
  const { parent } = parameter;
  return (
    syntax.is(parent, "Constructor") &&
    parent.parent.members.some(
      (member) => catalog.tagOf(member) && labelOf(syntax, member) === labelOf(syntax, parameter),
    )
  );
}

/** When the uses of a declaration run, relative to a call of the function `callee`. */
function fateOfUses(review: Review, declaration: Node, callee: Node, seen: Set<Node>): Fate {
  const { syntax, variables } = review;
  if (seen.has(declaration)) return NEVER;
  seen.add(declaration);
  const isFunction = !review.tags.has(declaration) && !syntax.is(declaration, "BindingElement");
  const isRest = syntax.is(declaration, "Parameter") && !!declaration.dotDotDotToken;
  return either(
    variables.referencesTo(declaration).map((name) => {
      const { parent } = outermost(syntax, name);
      if (isFunction) return fateOfFunction(review, name, callee, seen);
      const escapes = isRest && !syntax.is(parent, ...ACCESSES, "SpreadElement", "ForOfStatement");
      return escapes ? KEPT : fateAt(review, name, callee, seen);
    }),
  );
}

/** When the function that an expression gives runs, relative to a call of the function `callee`. */
function fateOfFunction(review: Review, value: Node, callee: Node, seen: Set<Node>): Fate {
  const { syntax, checker } = review;
  const argument = outermost(syntax, value);
  const call = argument.parent;
  if (isCallee(syntax, value) || isArrayCallback(review, value)) {
    return fateAt(review, call, callee, seen);
  }
  if (!syntax.is(call, "CallExpression")) return KEPT;
  const signature = checker.resolvedSignature(call);
  const declaration = signature && checker.declarationOf(signature);
  const helper = syntax.is(declaration, ...FUNCTIONS) && implementationOf(syntax, declaration);
  const position = call.arguments.findIndex((one) => one === argument);
  const parameter = helper ? parametersOf(syntax, helper)[position] : undefined;
  if (!parameter || parameter.dotDotDotToken || review.catalog.tagOf(parameter)) return KEPT;
  if (!syntax.is(parameter.name, "Identifier")) return KEPT;
  const inHelper = review.reviewOf(parameter.getSourceFile());
  const inner = seenFrom(review, call, fateOfUses(inHelper, parameter, parameter.parent, seen));
  return through(review, inner, call, callee, seen);
}

/** The fate of what meets `inner` in a call that stands at a node. */
function through(review: Review, inner: Fate, at: Node, callee: Node, seen: Set<Node>): Fate {
  const outer = inner.runsNow ? fateAt(review, at, callee, seen) : NEVER;
  return either([outer, inner.isKept ? KEPT : NEVER]);
}

function followsAwait({ syntax, survey }: Review, node: Node, owner: Node): boolean {
  const isAwaitedLoop = (loop: Node): boolean =>
    syntax.is(loop, "ForOfStatement") && !!loop.awaitModifier && contains(loop.statement, node);
  const loop = findAncestor(node, (above) => above === owner || isAwaitedLoop(above));
  return (
    loop !== owner ||
    survey.suspensions.some(
      (one) => one.end <= node.pos && enclosingFunction(syntax, one) === owner,
    )
  );
}

/** When the code at a node runs, relative to a call of the function `callee`. */
function fateAt(review: Review, start: Node, callee: Node, seen: Set<Node>): Fate {
  const { syntax, plan } = review;
  const { is } = syntax;
  const isForwarded = (node: Node): boolean => {
    const [call, index] = (is(node, "SpreadElement") && callOf(review, node)) || [];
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
      return either(names.map((name) => fateOfUses(review, name.parent, callee, seen)));
    }
    return through(review, fateOf(review, node, seen), parent, callee, seen);
  }
  if (!is(parent, ...FUNCTIONS) || parent.asteriskToken) return KEPT;
  if (parent === callee) return followsAwait(review, start, callee) ? AFTER_AWAIT : NOW;
  const holder = outermost(syntax, parent).parent;
  if (is(parent, "FunctionDeclaration")) return fateOfUses(review, parent, callee, seen);
  if (is(holder, "VariableDeclaration") && is(holder.name, "Identifier")) {
    return fateOfUses(review, holder, callee, seen);
  }
  return fateOfFunction(review, parent, callee, seen);
}

/** The deferred expressions around a node, innermost first, within the function that it is in. */
export function deferredAround({ syntax, plan }: Review, start: Node): Node[] {
  const found: Node[] = [];
  for (let node = start; node.parent; node = node.parent) {
    if (plan.deferred.has(node)) found.push(node);
    if (runsLater(syntax, node)) break;
  }
  return found;
}

/** The nodes of a list, in source order, that stand in some deferred expression. */
export function withinDeferred<T extends Node>(review: Review, nodes: readonly T[]): T[] {
  const ranges = [...review.plan.deferred].sort((a, b) => a.pos - b.pos);
  let [next, end] = [0, -1];
  // Positions rule out most nodes, which spares each a climb through its parents.
  return nodes.filter((node) => {
    while (next < ranges.length && ranges[next]!.pos <= node.pos) {
      end = Math.max(end, ranges[next++]!.end);
    }
    return node.end <= end && deferredAround(review, node).length > 0;
  });
}

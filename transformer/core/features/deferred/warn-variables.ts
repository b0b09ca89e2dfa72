/** A deferred expression sees variables as they are when it runs, and sets them only then. */
import type ts from "typescript";
import { cached } from "../../collections.js";
import { isNarrowed, mayBeNarrowed, reliesOnNarrowing } from "../../scope/narrowing.js";
import {
  boundNames,
  contains,
  dottedName,
  enclosingFunction,
  findAncestor,
  FUNCTIONS,
  isAssignmentTarget,
  isReference,
  LOOPS,
  operatorOf,
  outermost,
  rootDeclaration,
  runsLater,
} from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import type { WarningContext } from "../warning-context.js";
import { deferredAround, isArrayCallback, timingOf, withinDeferred } from "./escape-analysis.js";

export function checkChangingVariables(context: WarningContext): void {
  const { syntax, nodeIndex, variables, report } = context;
  const isKept = (expression: Node): boolean => timingOf(context, expression).isKept;
  const changesBy = new Map<Node, Node[]>();
  const reported = new Map<Node, Set<string>>();
  const check = (node: Node, changeAfter: (expression: Node) => string | undefined): void => {
    const name = dottedName(syntax, node)!;
    for (const expression of deferredAround(context, node)) {
      const names = reported.get(expression) ?? new Set();
      if (names.has(name)) return;
      const change = changeAfter(expression);
      if (change === undefined || !isKept(expression)) continue;
      reported.set(expression, names.add(name));
      return report(node, "changingVariable", name, change);
    }
  };

  for (const name of withinDeferred(context, nodeIndex.identifiers)) {
    if (!isReference(syntax, name) || isAssignmentTarget(syntax, name)) continue;
    const declaration = variables.declarationOf(name);
    if (!declaration) continue;
    const all = cached(changesBy, declaration, () => changesOf(context, declaration));
    check(name, (expression) => {
      if (contains(expression, declaration)) return undefined;
      if (isAssignedTo(context, expression, name.text)) return "this assignment";
      const changes = all.filter((change) => !contains(expression, change));
      if (!changes.length) return undefined;
      if (changesInLoop(context, expression, declaration, changes)) {
        return "the loop has changed it";
      }
      return outlivesNarrowing(context, expression, name, declaration, changes)
        ? "an assignment that undoes its narrowed type"
        : undefined;
    });
  }
  for (const access of withinDeferred(context, nodeIndex.accesses)) {
    const path = dottedName(syntax, access);
    if (!path) continue;
    check(access, (expression) =>
      isAssignedTo(context, expression, path) ? "this assignment" : undefined,
    );
  }
}

/** Whether an expression is part of the value in `target = …`. */
function isAssignedTo({ syntax }: WarningContext, expression: Node, target: string): boolean {
  for (let node = expression; !syntax.isStatement(node); node = node.parent) {
    const { parent } = node;
    if (syntax.is(parent, "ArrowFunction", "PropertyDeclaration")) return false;
    const isValue =
      operatorOf(syntax, parent) === "EqualsToken" &&
      (parent as ts.BinaryExpression).right === node;
    if (isValue && dottedName(syntax, (parent as ts.BinaryExpression).left) === target) return true;
  }
  return false;
}

/** Its assignments, and for a `var` its declaration, which sets the same variable each time round. */
function changesOf({ syntax, variables }: WarningContext, declaration: Node): Node[] {
  const root = rootDeclaration(syntax, declaration);
  const isVar =
    syntax.is(root, "VariableDeclaration") && syntax.declarationKeyword(root.parent) === "var";
  return [...(isVar ? [declaration] : []), ...variables.assignmentsTo(declaration)];
}

function changesInLoop(
  context: WarningContext,
  expression: Node,
  declaration: Node,
  changes: Node[],
): boolean {
  const { syntax, variables } = context;
  const scope = variables.scopeOf(declaration)!;
  const isRepeated = (node: Node): boolean =>
    syntax.is(node, ...LOOPS) || (syntax.is(node, ...FUNCTIONS) && isArrayCallback(context, node));
  const isChanging = (node: Node): boolean =>
    isRepeated(node) &&
    // A `let` in the loop's head or body is a new variable each time round.
    !contains(node, scope) &&
    changes.some((change) => contains(node, change));
  const found = findAncestor(
    expression.parent,
    (node) => isChanging(node) || (runsLater(syntax, node) && !isRepeated(node.parent)),
  );
  return (
    !runsLater(syntax, expression) &&
    !!found &&
    isChanging(found) &&
    !isReadInTime(context, expression, changes)
  );
}

/** Whether it is a constant that is read only by its own block, and before the next change. */
function isReadInTime(
  context: WarningContext,
  expression: Node,
  changes: readonly Node[],
): boolean {
  const { syntax, variables } = context;
  const { parent } = expression;
  if (!syntax.is(parent, "VariableDeclaration")) return false;
  const home = enclosingFunction(syntax, expression);
  const next = Math.min(
    ...changes
      .filter(({ pos }) => pos > expression.pos)
      .map((change) => outermost(syntax, change).parent.end),
  );
  const isByName = context.tags.get(parent)!.kind === "byName";
  return boundNames(syntax, parent.name).every((name) =>
    variables
      .referencesTo(name.parent)
      .every(
        (read) =>
          (isByName || read.end <= next) &&
          enclosingFunction(syntax, read) === home &&
          deferredAround(context, read).every((outer) =>
            syntax.is(outer.parent, "VariableDeclaration")
              ? outer.pos > expression.pos && isReadInTime(context, outer, changes)
              : !timingOf(context, outer).isKept,
          ),
      ),
  );
}

function outlivesNarrowing(
  context: WarningContext,
  expression: Node,
  name: Node,
  declaration: Node,
  changes: readonly Node[],
): boolean {
  const { syntax, checker } = context;
  const home = enclosingFunction(syntax, expression);
  const later = changes.filter(
    (change) => change.pos > expression.pos || enclosingFunction(syntax, change) !== home,
  );
  if (!later.length || !mayBeNarrowed(syntax, declaration)) return false;
  if (!timingOf(context, expression).isKept || isReadInTime(context, expression, later)) {
    return false;
  }
  const [used, declared] = checker.typesAt([name, (declaration as ts.VariableDeclaration).name]);
  return isNarrowed(checker, used!, declared!) && reliesOnNarrowing(context, name, declared!);
}

export function checkFirstValues(context: WarningContext): void {
  const { syntax, nodeIndex, variables, report } = context;
  for (const name of withinDeferred(context, nodeIndex.identifiers)) {
    const declaration = isAssignmentTarget(syntax, name)
      ? variables.declarationOf(name)
      : undefined;
    if (!syntax.is(declaration, "VariableDeclaration") || declaration.initializer) continue;
    if (syntax.is(declaration.parent.parent, "ForInStatement", "ForOfStatement")) continue;
    if (syntax.is(declaration.parent, "CatchClause")) continue;
    const expression = deferredAround(context, name)[0]!;
    if (contains(expression, declaration) || variables.assignmentsTo(declaration)[0] !== name) {
      continue;
    }
    const isReadElsewhere = variables
      .referencesTo(declaration)
      .some((other) => !contains(expression, other) && !isAssignmentTarget(syntax, other));
    const mayNotRun = deferredAround(context, name).some((one) => !timingOf(context, one).isSure);
    if (isReadElsewhere && mayNotRun) report(name, "firstValue", name.text);
  }
}

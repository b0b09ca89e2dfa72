/** The deferred expressions of a file, and what they may not contain. */
import { findAncestor, isAmbient, runsLater, unwrap } from "../../compiler/tree.js";
import type { Node } from "../../compiler/types.js";
import type { Context } from "../context.js";
import type { Call } from "../plan.js";

export function findDeferred(context: Context, calls: readonly Call[]): Set<Node> {
  const { syntax, tags, survey, report } = context;
  const { is } = syntax;
  const deferred = new Set<Node>();
  for (const node of tags.keys()) {
    if (
      !is(node, "VariableDeclaration", "Parameter", "PropertyDeclaration", "PropertyAssignment")
    ) {
      continue;
    }
    if (!node.initializer || isAmbient(syntax, node)) continue;
    deferred.add(node.initializer);
    if (is(node.name, "ObjectBindingPattern", "ArrayBindingPattern")) deferred.add(node.name);
  }
  for (const argument of calls.flatMap((call) => call.arguments)) {
    if (argument.mode === "deferred") deferred.add(argument.node);
  }

  for (const suspension of deferred.size ? survey.suspensions : []) {
    const boundary = findAncestor(
      suspension,
      (node) => deferred.has(node) || runsLater(syntax, node),
    );
    if (boundary && deferred.has(boundary)) {
      const operand = is(suspension, "AwaitExpression") && unwrap(syntax, suspension.expression);
      const loads =
        !!operand && is(operand, "CallExpression") && is(operand.expression, "ImportKeyword");
      const fix = loads
        ? 'To load a module at its first use, write /** @lazy */ import { … } from "…"'
        : "Put its result in an ordinary const first";
      report(suspension, "suspension", operand ? "await" : "yield", fix);
    }
  }
  return deferred;
}

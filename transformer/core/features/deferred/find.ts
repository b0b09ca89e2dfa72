/** The deferred expressions of a file, and what they may not contain. */
import {
  ACCESSES,
  calleeOf,
  CALLS,
  findAncestor,
  isAmbient,
  runsLater,
  unwrap,
} from "../../typescript/tree.js";
import type { Node } from "../../typescript/types.js";
import { planCalls } from "../calls/find.js";
import type { Call } from "../calls/sites.js";
import type { Context } from "../context.js";

/** Far above real code, and below the depth at which TypeScript's emitter runs out of stack. */
const NESTING_LIMIT = 200;

export function findDeferred(context: Context): Set<Node> {
  const calls = context.once(planCalls);
  const { syntax, tags, nodeIndex, report } = context;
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

  for (const suspension of deferred.size ? nodeIndex.suspensions : []) {
    const boundary = findAncestor(
      suspension,
      (node) => deferred.has(node) || runsLater(syntax, node),
    );
    if (boundary && deferred.has(boundary)) {
      const operand = is(suspension, "AwaitExpression") && unwrap(syntax, suspension.expression);
      const loads =
        !!operand && is(operand, "CallExpression") && is(operand.expression, "ImportKeyword");
      const fix = loads
        ? 'To load a module at its first use, write import { … } from /** @lazy */ "…"'
        : "Put its result in an ordinary const first";
      report(suspension, "suspension", operand ? "await" : "yield", fix);
    }
  }
  checkNesting(context, deferred, calls);
  return deferred;
}

function checkNesting(
  { syntax, report }: Context,
  deferred: ReadonlySet<Node>,
  calls: readonly Call[],
): void {
  // A chain such as `a.f(x).g(y)` nests too, through its callees.
  const links = calls
    .map(({ node }) => calleeOf(syntax, node))
    .filter((callee) => syntax.is(callee, ...ACCESSES) && syntax.is(callee.expression, ...CALLS));
  const open: { end: number; depth: number }[] = [];
  for (const node of [...deferred, ...links].sort((a, b) => a.pos - b.pos || b.end - a.end)) {
    while (open.length && open.at(-1)!.end <= node.pos) open.pop();
    // A getter or a link takes twice the stack of an argument's thunk.
    const isArgument = deferred.has(node) && syntax.is(node.parent, ...CALLS);
    const depth = (open.at(-1)?.depth ?? 0) + (isArgument ? 1 : 2);
    if (depth > NESTING_LIMIT) return report(node, "tooDeep", String(NESTING_LIMIT));
    open.push({ end: node.end, depth });
  }
}

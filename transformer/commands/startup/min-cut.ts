/** The cheapest set of imports that stands between the entry and a module, by Edmonds and Karp. */
import type { Graph } from "./graph.js";
import type { Edge } from "./trace.js";

/**
 * `starts` are the modules that load whatever is cut. A price of 0 is an import that is cut already. Of
 * equal cuts, it gives the one nearest to the entry, which defers most.
 */
export function minimumCut(
  graph: Graph,
  starts: ReadonlySet<string>,
  target: string,
  priceOf: (edge: Edge) => number,
): Edge[] {
  const between = new Set([target]);
  for (const module of between) {
    for (const edge of starts.has(module) ? [] : graph.edgesTo(module)) between.add(edge.from);
  }
  const flows = new Map<Edge, number>();
  const flowOf = (edge: Edge): number => flows.get(edge) ?? 0;
  for (;;) {
    const steps = new Map<string, Edge | undefined>(
      [...between].filter((one) => starts.has(one)).map((one) => [one, undefined]),
    );
    for (const module of steps.keys()) {
      for (const edge of graph.edgesFrom(module)) {
        if (between.has(edge.to) && !steps.has(edge.to) && flowOf(edge) < priceOf(edge)) {
          steps.set(edge.to, edge);
        }
      }
      for (const edge of graph.edgesTo(module)) {
        if (!steps.has(edge.from) && flowOf(edge) > 0) steps.set(edge.from, edge);
      }
    }
    if (!steps.has(target)) {
      return [...flows.keys()].filter(({ from, to }) => steps.has(from) && !steps.has(to));
    }
    // Prices are whole numbers, so any open path takes one more unit.
    for (let module = target, edge; (edge = steps.get(module));) {
      const isForward = edge.to === module;
      flows.set(edge, flowOf(edge) + (isForward ? 1 : -1));
      module = isForward ? edge.from : edge.to;
    }
  }
}

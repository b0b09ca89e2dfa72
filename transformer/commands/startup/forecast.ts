/** What one command would load with a set of tags, and which sets are worth a look. */
import type { Candidates } from "./candidates.js";
import { minimumCut } from "./min-cut.js";
import type { Profile } from "./profile.js";
import type { Tag } from "./tags.js";
import { type Edge, moduleOf } from "./trace.js";

/** A tag has to save this share of the run, and this many milliseconds, of which its own files may take one. */
const LEAST_SHARE = 0.005;
const LEAST_TIME = 2;

export class Forecast {
  readonly profile: Profile;
  /** In milliseconds, by module or constant. A constant that is no candidate is part of its module. */
  readonly #costs = new Map<string, number>();
  readonly least: number;
  /** The modules that would be worth a tag, if all that they lead to went with them. */
  readonly #targets: ReadonlySet<string>;

  constructor(private readonly candidates: Candidates) {
    const { graph, costs, total } = (this.profile = candidates.profile);
    const inModules = new Map<string, number>();
    for (const [owner, cost] of costs) {
      const key = candidates.constants.has(owner) ? owner : moduleOf(owner);
      this.#costs.set(key, this.costOf([key]) + cost);
      inModules.set(moduleOf(owner), (inModules.get(moduleOf(owner)) ?? 0) + cost);
    }
    this.least = Math.max(LEAST_TIME, total * LEAST_SHARE);
    // A package that several others import is saved only by cutting off all of those.
    const entered = graph.modules.filter((module) =>
      graph.edgesTo(module).some(({ from }) => graph.packageOf(from) !== graph.packageOf(module)),
    );
    this.#targets = new Set(
      entered.filter(
        (module) =>
          [...graph.reachable([module])].reduce((sum, one) => sum + (inModules.get(one) ?? 0), 0) >=
          this.least,
      ),
    );
  }

  costOf(owners: Iterable<string>): number {
    let sum = 0;
    for (const owner of owners) sum += this.#costs.get(owner) ?? 0;
    return sum;
  }

  /** The modules and constants that still run with these tags. */
  running(tags: ReadonlySet<Tag>): Set<string> {
    const { imports, constants } = this.candidates;
    const { graph } = this.profile;
    const hasAll = (needs: ReadonlySet<Tag> | undefined): boolean => {
      if (!needs) return false;
      for (const tag of needs) if (!tags.has(tag)) return false;
      return true;
    };
    const running = graph.reachable(graph.roots, (edge) => hasAll(imports.get(edge)));
    for (const [owner, { tag, needs }] of constants) {
      if (running.has(tag.module) && !hasAll(needs)) running.add(owner);
    }
    return running;
  }

  /** For each costly module or constant, the cheapest tags that would put it off. `priceOf` is 0 for a tag that is chosen. */
  options(chosen: ReadonlySet<Tag>, priceOf: (tags: Iterable<Tag>) => number): Tag[][] {
    const { imports, constants } = this.candidates;
    const { graph } = this.profile;
    const prices = new Map([...imports].map(([edge, needs]) => [edge, priceOf(needs)]));
    const priceOfEdge = (edge: Edge): number => prices.get(edge) ?? Infinity;
    const fixed = graph.reachable(graph.roots, (edge) => priceOfEdge(edge) < Infinity);
    return [...this.running(chosen)].flatMap((owner) => {
      if (constants.has(owner)) {
        return this.costOf([owner]) >= this.least ? [[...constants.get(owner)!.needs]] : [];
      }
      if (fixed.has(owner) || !this.#targets.has(owner)) return [];
      return [
        minimumCut(graph, fixed, owner, priceOfEdge).flatMap((edge) => [...imports.get(edge)!]),
      ];
    });
  }
}

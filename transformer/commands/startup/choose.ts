/** Picks the few tags that save most: again and again, the group that saves most for each tag. */
import type { Candidates, Tag } from "./candidates.js";
import type { Graph } from "./graph.js";
import { minimumCut } from "./min-cut.js";
import type { Edge } from "./trace.js";

/** Tags that pay only together. */
export interface Group {
  readonly tags: readonly Tag[];
  /** In milliseconds, beyond what the groups before it save. */
  readonly saves: number;
  /** The modules and constants that it puts off, the costliest first. */
  readonly defers: readonly string[];
}

export class Chooser {
  /** `costs` are in milliseconds, by module or constant. A tag must save `least` to be worth its comment. */
  constructor(
    private readonly graph: Graph,
    private readonly candidates: Candidates,
    private readonly costs: ReadonlyMap<string, number>,
    private readonly least: number,
  ) {}

  /** Further groups, after the tags in `given`. */
  choose(isAllowed: (tag: Tag) => boolean, given: readonly Tag[] = []): Group[] {
    const refused = new Set<Tag>();
    let chosen = new Set(given);
    const picks: Tag[][] = [];
    for (let best; (best = this.#best(chosen, refused));) {
      const bad = best.filter((tag) => !isAllowed(tag));
      for (const tag of bad) refused.add(tag);
      if (bad.length) continue;
      picks.push(best);
      chosen = new Set([...chosen, ...best]);
    }
    // A later tag may have put off the whole file that an earlier one stands in.
    const { length } = this.#running(chosen);
    for (const tag of picks.flat()) {
      chosen.delete(tag);
      if (this.#running(chosen).length > length) chosen.add(tag);
    }
    return this.#rank(
      picks.map((tags) => tags.filter((tag) => chosen.has(tag))),
      given,
    );
  }

  /** Each group is credited with what it saves after the better ones. */
  #rank(picks: readonly Tag[][], given: readonly Tag[]): Group[] {
    const groups = picks
      .filter((tags) => tags.length)
      .map((tags) => this.#group(new Set(given), tags));
    const [first, ...rest] = groups.sort((a, b) => b.saves - a.saves);
    return first
      ? [
          first,
          ...this.#rank(
            rest.map(({ tags }) => [...tags]),
            [...given, ...first.tags],
          ),
        ]
      : [];
  }

  #group(chosen: ReadonlySet<Tag>, tags: readonly Tag[], before = this.#running(chosen)): Group {
    const after = new Set(this.#running(new Set([...chosen, ...tags])));
    const costOf = (owner: string): number => this.costs.get(owner) ?? 0;
    const defers = before
      .filter((owner) => !after.has(owner))
      .sort((a, b) => costOf(b) - costOf(a));
    return { tags, defers, saves: defers.reduce((sum, owner) => sum + costOf(owner), 0) };
  }

  /** The modules and constants that still run with these tags. */
  #running(tags: ReadonlySet<Tag>): string[] {
    const { graph, candidates } = this;
    const hasAll = (needs: Iterable<Tag> | undefined): boolean =>
      !!needs && [...needs].every((tag) => tags.has(tag));
    const modules = graph.reachable(graph.roots, (edge) => hasAll(candidates.imports.get(edge)));
    const constants = [...candidates.constants].filter(
      ([, { tag, needs }]) => modules.has(tag.module) && !hasAll(needs),
    );
    return [...modules, ...constants.map(([owner]) => owner)];
  }

  #best(chosen: ReadonlySet<Tag>, refused: ReadonlySet<Tag>): Tag[] | undefined {
    const { graph, candidates } = this;
    const missing = (needs: Iterable<Tag>): Tag[] => [...needs].filter((tag) => !chosen.has(tag));
    const priceOfTags = (tags: readonly Tag[]): number =>
      tags.some((tag) => refused.has(tag)) ? Infinity : tags.flatMap(({ places }) => places).length;
    const prices = new Map(
      [...candidates.imports].map(([edge, needs]) => [edge, priceOfTags(missing(needs))]),
    );
    const priceOf = (edge: Edge): number => prices.get(edge) ?? Infinity;
    const fixed = graph.reachable(graph.roots, (edge) => priceOf(edge) < Infinity);
    const running = this.#running(chosen);
    // A package that several others import is saved only by cutting off all of those.
    const targets = running.filter(
      (module) =>
        !fixed.has(module) &&
        graph.edgesTo(module).some(({ from }) => graph.packageOf(from) !== graph.packageOf(module)),
    );
    const options = [
      ...targets.map((target) =>
        minimumCut(graph, fixed, target, priceOf).flatMap((edge) => [
          ...candidates.imports.get(edge)!,
        ]),
      ),
      ...[...candidates.constants].flatMap(([owner, { needs }]) =>
        this.costs.get(owner)! >= this.least ? [[...needs]] : [],
      ),
    ].map((tags) => missing(new Set(tags)));
    const distinct = new Map(
      options.map((tags) => [
        tags
          .map(({ module, name }) => module + name)
          .sort()
          .join(),
        tags,
      ]),
    );
    const [best] = [...distinct.values()]
      .map((tags) => ({ tags, each: this.#group(chosen, tags, running).saves / priceOfTags(tags) }))
      .filter(({ each }) => each >= this.least)
      .sort((a, b) => b.each - a.each);
    return best?.tags;
  }
}

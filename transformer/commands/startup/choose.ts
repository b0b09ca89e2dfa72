/** Picks the few tags that save most: again and again, the group that saves most for each tag, over all commands. */
import type { Forecast } from "./forecast.js";
import type { Tag } from "./tags.js";

/** Tags that pay only together. Each list has an item for each command. */
export interface Group {
  readonly tags: readonly Tag[];
  /** In milliseconds, beyond what the groups before it save. */
  readonly saves: readonly number[];
  /** The modules and constants that it puts off. */
  readonly defers: readonly (readonly string[])[];
  /** The sum of the commands' savings, each as a share of its time. */
  readonly worth: number;
}

export class Chooser {
  constructor(private readonly forecasts: readonly Forecast[]) {}

  /** Further groups, after the tags in `given`. */
  choose(isAllowed: (tag: Tag) => boolean, given: readonly Tag[] = []): Group[] {
    const refused = new Set<Tag>();
    const chosen = new Set(given);
    const picks: (readonly Tag[])[] = [];
    for (let options; (options = this.#options(chosen, refused)).length;) {
      const best = options[0]!;
      if (best.every(isAllowed)) {
        picks.push(best);
        for (const tag of best) chosen.add(tag);
      } else for (const tag of options.flat()) if (!isAllowed(tag)) refused.add(tag);
    }
    // A later tag may have put off the whole file that an earlier one stands in.
    const size = (): number =>
      this.#running(chosen).reduce((sum, running) => sum + running.size, 0);
    const least = size();
    for (const tag of picks.flat()) {
      chosen.delete(tag);
      if (size() > least) chosen.add(tag);
    }
    return this.#rank(
      picks.map((tags) => tags.filter((tag) => chosen.has(tag))),
      given,
    );
  }

  /** Each group is credited with what it saves after the better ones. */
  #rank(picks: readonly (readonly Tag[])[], given: readonly Tag[]): Group[] {
    const before = this.#running(new Set(given));
    const groups = picks
      .filter((tags) => tags.length)
      .map((tags) => this.#group(given, tags, before));
    const [first, ...rest] = groups.sort((a, b) => b.worth - a.worth);
    return first
      ? [
          first,
          ...this.#rank(
            rest.map(({ tags }) => tags),
            [...given, ...first.tags],
          ),
        ]
      : [];
  }

  #running(tags: ReadonlySet<Tag>): Set<string>[] {
    return this.forecasts.map((forecast) => forecast.running(tags));
  }

  #group(
    chosen: Iterable<Tag>,
    tags: readonly Tag[],
    before: readonly ReadonlySet<string>[],
  ): Group {
    const { forecasts } = this;
    const defers = this.#running(new Set([...chosen, ...tags])).map((after, at) =>
      [...before[at]!].filter((owner) => !after.has(owner)),
    );
    const saves = forecasts.map((forecast, at) => forecast.costOf(defers[at]!));
    const worth = forecasts.reduce((sum, { profile }, at) => sum + saves[at]! / profile.total, 0);
    return { tags, defers, saves, worth };
  }

  /** The sets of further tags that would pay, the best first. */
  #options(chosen: ReadonlySet<Tag>, refused: ReadonlySet<Tag>): (readonly Tag[])[] {
    const priceOf = (tags: Iterable<Tag>): number =>
      [...tags].reduce(
        (sum, tag) => sum + (chosen.has(tag) ? 0 : refused.has(tag) ? Infinity : tag.price),
        0,
      );
    const keyOf = (tags: readonly Tag[]): string =>
      tags
        .map(({ module, places }) => module + places[0]!.position)
        .sort()
        .join();
    const options = this.forecasts
      .flatMap((forecast) => forecast.options(chosen, priceOf))
      .map((tags) => [...new Set(tags)].filter((tag) => !chosen.has(tag)));
    const before = this.#running(chosen);
    return [...new Map(options.map((tags) => [keyOf(tags), tags])).values()]
      .map((tags) => ({ ...this.#group(chosen, tags, before), price: priceOf(tags) }))
      .filter(({ saves, price }) =>
        this.forecasts.some(({ least }, at) => saves[at]! / price >= least),
      )
      .sort((a, b) => b.worth / b.price - a.worth / a.price)
      .map(({ tags }) => tags);
  }
}

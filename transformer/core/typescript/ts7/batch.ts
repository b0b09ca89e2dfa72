import type { Sync } from "./api.js";

export type Query<T> = Sync.APIRequestGenerator<T>;

/** Runs one query per item, side by side, so that each step of all of them is one round trip. */
export function batch<Item, Result>(
  api: Sync.API,
  items: readonly Item[],
  query: (item: Item) => Query<Result>,
): Result[] {
  const results: Result[] = [];
  // In slices, because `batch` takes its queries as arguments.
  for (let at = 0; at < items.length; at += 10_000) {
    results.push(...(api.batch(...items.slice(at, at + 10_000).map(query)) as Result[]));
  }
  return results;
}

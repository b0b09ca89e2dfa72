import type { Session } from "./session.js";

/** What one watcher has been told of. Hosts ask for every module, so asking again must cost nothing. */
export class WatchList {
  readonly #files = new Set<string>();
  readonly #lists = new WeakSet<readonly string[]>();

  /** Takes in the files that the session depends on, and returns those that are new. */
  add({ watchedFiles }: Session): string[] {
    if (this.#lists.has(watchedFiles)) return [];
    this.#lists.add(watchedFiles);
    const added = watchedFiles.filter((file) => !this.#files.has(file));
    for (const file of added) this.#files.add(file);
    return added;
  }
}

import type { Session } from "./session.js";

/** The files that one watcher has been given. Hosts add to it for every module, so a repeat must cost nothing. */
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

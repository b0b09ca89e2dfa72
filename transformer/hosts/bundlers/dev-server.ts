/**
 * Keeps Vite's dev server, and Vitest, fresh. They are told just which modules are stale: declaring
 * each module's dependencies would make every edit reload all of its importers.
 */
import { UserError } from "../../core/diagnostics/problems.js";
import { slashes } from "../../core/files.js";
import type { ForeignModule } from "../../project/bundles/uncompiled-module.js";
import { stampOf } from "../../project/files/fingerprints.js";
import type { Session } from "../../project/sessions/session.js";
import { WatchList } from "../../project/sessions/watch-list.js";
import type { Workspace } from "../../project/sessions/workspace.js";

export interface Watcher {
  add(files: string[]): unknown;
  emit(event: "change", file: string): unknown;
}

export class DevServer {
  readonly #watched = new WatchList();
  readonly #foreign = new Map<string, ForeignModule>();
  /** Files that may have been half written when they were taken in, with their stamps then. */
  readonly #unsettled = new Map<string, string | undefined>();

  constructor(
    private readonly workspace: Workspace,
    private readonly watcher: Watcher,
  ) {}

  /** Vite knows nothing of a file outside its root that is imported only for its types. */
  watch(session: Session): void {
    const added = this.#watched.add(session);
    if (added.length) this.watcher.add(added);
  }

  follow(id: string, module: ForeignModule): void {
    this.#foreign.set(id, module);
  }

  changed(id: string, isNew: boolean): void {
    if (!/\.([cm]?[jt]sx?|json)$/.test(id)) return;
    const stamp = stampOf(id);
    this.#unsettled.set(id, stamp);
    this.#takeIn(id, isNew);
    // The watcher does not report a second write that comes this soon after the first.
    setTimeout(() => {
      if (this.#unsettled.get(id) === stamp) this.#unsettled.delete(id);
      this.#takeIn(id, false);
    }, 100).unref();
  }

  /** Before each transform: an importer must not be lowered against half of a file that is whole by now. */
  catchUp(): void {
    for (const [id, stamp] of this.#unsettled) {
      if (stampOf(id) !== stamp) this.changed(id, false);
    }
  }

  #takeIn(id: string, isNew: boolean): void {
    try {
      this.workspace.refresh([slashes(id)], isNew);
      // As if they had been edited: Vite then transforms them again, and Vitest reruns their tests.
      const stale = this.workspace.sessions.flatMap((session) => session.findStale());
      for (const [key, module] of this.#foreign) {
        if (module.isStale() && this.#foreign.delete(key)) stale.push(module.fileName);
      }
      for (const file of new Set(stale)) {
        if (file !== slashes(id)) this.watcher.emit("change", file);
      }
    } catch (error) {
      // A broken tsconfig must not end the server. The next transform reports it.
      if (!(error instanceof UserError)) throw error;
    }
  }
}

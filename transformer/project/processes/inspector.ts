import type { Session } from "node:inspector";

/** A session with this thread's own inspector. Undefined where there is none, as in the parent process of `node --test`. */
export function connectInspector(): Session | undefined {
  try {
    const session = new (require("node:inspector") as typeof import("node:inspector")).Session();
    session.connect();
    return session;
  } catch {
    return undefined;
  }
}

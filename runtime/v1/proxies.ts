/** `proxySafe` for the storage of format 1. */
import { targetOf } from "../proxies.js";
import type { Storage } from "./storage.js";

export function shared(storage: Storage): Storage {
  return (initialize) => {
    const { force, state } = storage(initialize);
    return {
      force: (receiver) => force(targetOf(receiver)),
      state: (receiver) => state(targetOf(receiver)),
    };
  };
}

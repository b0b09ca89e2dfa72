/** Answers for `remoteSources`. */
import "../../project/processes/compile-cache.js";
import { type MessagePort, workerData } from "node:worker_threads";
import { cached } from "../../core/collections.js";
import { type Settings, type SourceLoader, Sources } from "./sources.js";

export interface Question {
  readonly settings: Settings;
  readonly call: readonly [method: keyof SourceLoader, args: readonly unknown[]];
}

export interface Answer {
  readonly value?: unknown;
  readonly error?: unknown;
  /** What `node --watch` must be told of, also after an error. */
  readonly unwatched: readonly string[];
}

const byFormats = new Map<Settings["formats"], Sources>();
const reported: string[] = [];

function perform({ settings, call: [method, args] }: Question): Omit<Answer, "unwatched"> {
  try {
    const create = (): Sources => new Sources(settings, (files) => reported.push(...files));
    const sources = cached(byFormats, settings.formats, create);
    return { value: Reflect.apply(sources[method], sources, args) };
  } catch (error) {
    return { error };
  }
}

const port = workerData as MessagePort;
port.on("message", (question: Question) => {
  port.postMessage({ ...perform(question), unwatched: reported.splice(0) } satisfies Answer);
});

/** Changes the server's responses, in a thread of its own, so that nothing there can stop the editor. */
import { Worker } from "node:worker_threads";
import type { Connection, Exchange, Reply } from "./protocol.js";

/** In milliseconds. */
const PATIENCE = 60_000;

export class Middleware {
  readonly #worker: Worker;
  /** The thread answers in order. */
  readonly #waiting: ((reply: Reply) => void)[] = [];
  #lastWords: string | undefined;
  #hasTold = false;

  /** `tell` is called at the first failure only. */
  constructor(
    connection: Connection,
    private readonly tell: (message: string) => void,
  ) {
    this.#worker = new Worker(require.resolve("./analysis.js"), { workerData: connection });
    this.#worker.on("message", (reply: Reply) => this.#waiting.shift()?.(reply));
    this.#worker.on("error", ({ message }) => this.#end(message));
  }

  async change(exchange: Exchange): Promise<unknown> {
    const timer = setTimeout(() => this.#end("it took more than a minute"), PATIENCE);
    const reply = this.#lastWords
      ? { failure: this.#lastWords }
      : await new Promise<Reply>((resolve) => {
          this.#waiting.push(resolve);
          this.#worker.postMessage(exchange);
        });
    clearTimeout(timer);
    if ("result" in reply) return reply.result;
    if (!this.#hasTold) this.tell(failureMessage(reply.failure));
    this.#hasTold = true;
    return exchange.result;
  }

  close(): void {
    this.#hasTold = true;
    this.#end("it was closed");
  }

  #end(failure: string): void {
    this.#lastWords ??= failure;
    for (const resolve of this.#waiting.splice(0)) resolve({ failure });
    void this.#worker.terminate();
  }
}

export function failureMessage(reason: string): string {
  return `lazyval's analysis failed, so you may see TypeScript's own answers without regard to tags: ${reason}`;
}

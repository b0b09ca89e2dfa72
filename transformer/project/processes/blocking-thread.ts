/** Asks another thread and waits for its answer, for callers that cannot await. */
import {
  MessageChannel,
  type MessagePort,
  receiveMessageOnPort,
  Worker,
  workerData,
} from "node:worker_threads";

interface Bridge {
  readonly port: MessagePort;
  /** Set to 1 once an answer is on the port. */
  readonly isAnswered: Int32Array;
}

type Outcome<Answer> = { readonly answer: Answer } | { readonly error: unknown };

/** In milliseconds. A thread that fails to start cannot say so to one that is blocked. */
const TIME_TO_START = 20_000;

export class BlockingThread<Question, Answer> {
  readonly #port: MessagePort;
  readonly #isAnswered = new Int32Array(new SharedArrayBuffer(4));
  readonly #worker: Worker;

  /** `script` calls `answerWith`. The thread does not keep the process alive. */
  constructor(script: string) {
    const { port1, port2: port } = new MessageChannel();
    this.#port = port1;
    // The user's preloads must not run again. Under Yarn PnP, no package is found without its own.
    const { NODE_OPTIONS: _options, NODE_V8_COVERAGE: _coverage, ...env } = process.env;
    this.#worker = new Worker(script, {
      env,
      execArgv: process.versions.pnp ? ["--require", require.resolve("pnpapi")] : [],
      workerData: { port, isAnswered: this.#isAnswered } satisfies Bridge,
      transferList: [port],
    });
    this.#worker.on("error", () => {}).unref();
    this.#answer(TIME_TO_START);
  }

  ask(question: Question): Answer {
    this.#port.postMessage(question);
    return this.#answer(Infinity);
  }

  close(): void {
    void this.#worker.terminate();
  }

  #answer(timeout: number): Answer {
    let received: { message: unknown } | undefined;
    // The last answer's signal may come late, so only the port tells whether this one is there.
    while (!(received = receiveMessageOnPort(this.#port))) {
      if (Atomics.wait(this.#isAnswered, 0, 0, timeout) === "timed-out") {
        throw new Error("A thread did not start");
      }
      Atomics.store(this.#isAnswered, 0, 0);
    }
    const outcome = received.message as Outcome<Answer>;
    if ("error" in outcome) throw outcome.error;
    return outcome.answer;
  }
}

/** For the script of a `BlockingThread`. What `handle` throws is thrown in the thread that asked. */
export function answerWith<Question, Answer>(
  handle: (question: Question) => Promise<Answer>,
): void {
  const { port, isAnswered } = workerData as Bridge;
  const send = (outcome: Outcome<Answer | undefined>): void => {
    port.postMessage(outcome);
    Atomics.store(isAnswered, 0, 1);
    Atomics.notify(isAnswered, 0);
  };
  port.on("message", (question: Question) => {
    handle(question).then(
      (answer) => send({ answer }),
      (error: unknown) => send({ error }),
    );
  });
  send({ answer: undefined });
}

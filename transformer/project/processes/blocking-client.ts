/** Asks a JSON-RPC server and waits for its answer. A further thread holds the socket while this one is blocked. */
import { once } from "node:events";
import { createConnection } from "node:net";
import {
  MessageChannel,
  type MessagePort,
  receiveMessageOnPort,
  Worker,
  workerData,
} from "node:worker_threads";

interface Bridge {
  readonly socket: string;
  readonly port: MessagePort;
  /** Set to 1 once an answer is on the port. */
  readonly isAnswered: Int32Array;
}

interface Answer {
  readonly json?: string;
  readonly error?: string;
}

/** In milliseconds. A thread that fails to start cannot say so to one that is blocked. */
const TIME_TO_CONNECT = 20_000;

export class BlockingClient {
  readonly #port: MessagePort;
  readonly #isAnswered = new Int32Array(new SharedArrayBuffer(4));
  readonly #worker: Worker;

  /** Throws if it cannot connect. Does not keep the process alive. */
  constructor(socket: string) {
    const { port1, port2: port } = new MessageChannel();
    this.#port = port1;
    this.#worker = new Worker(__filename, {
      workerData: { socket, port, isAnswered: this.#isAnswered } satisfies Bridge,
      transferList: [port],
    });
    this.#worker.on("error", () => {}).unref();
    this.#answer(TIME_TO_CONNECT);
  }

  /** Takes and gives JSON. */
  request(method: string, payload: string | undefined): string {
    this.#port.postMessage([method, payload]);
    return this.#answer(Infinity);
  }

  close(): void {
    void this.#worker.terminate();
  }

  #answer(timeout: number): string {
    let received: { message: unknown } | undefined;
    // The last answer's signal may come late, so only the port tells whether this one is there.
    while (!(received = receiveMessageOnPort(this.#port))) {
      if (Atomics.wait(this.#isAnswered, 0, 0, timeout) === "timed-out") {
        throw new Error("A thread did not start");
      }
      Atomics.store(this.#isAnswered, 0, 0);
    }
    const { json = "", error } = received.message as Answer;
    if (error !== undefined) throw new Error(error);
    return json;
  }
}

function relay({ socket, port, isAnswered }: Bridge): void {
  const rpc = require("vscode-jsonrpc/node") as typeof import("vscode-jsonrpc/node");
  const answer = async (outcome: () => Promise<unknown>): Promise<void> => {
    try {
      port.postMessage({ json: JSON.stringify(await outcome()) });
    } catch (error) {
      port.postMessage({ error: (error as Error).message });
    }
    Atomics.store(isAnswered, 0, 1);
    Atomics.notify(isAnswered, 0);
  };
  const stream = createConnection(socket);
  const connection = rpc.createMessageConnection(stream, stream);
  // That rejects what is still waiting.
  connection.onClose(() => connection.dispose());
  connection.listen();
  void answer(() => once(stream, "connect"));
  port.on("message", ([method, payload]: [string, string | undefined]) =>
    answer(() => {
      const params = JSON.parse(payload ?? "null") as object | null;
      return connection.sendRequest(method, ...(params ? [params] : []));
    }),
  );
}

if (require.main === module) relay(workerData as Bridge);

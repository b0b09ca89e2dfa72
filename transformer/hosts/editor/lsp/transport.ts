/** TypeScript's synchronous client takes no socket, so a further thread holds that while this one waits. */
import { createConnection } from "node:net";
import {
  MessageChannel,
  type MessagePort,
  receiveMessageOnPort,
  Worker,
  workerData,
} from "node:worker_threads";
import {
  createMessageConnection,
  SocketMessageReader,
  SocketMessageWriter,
} from "vscode-jsonrpc/node";
import type { SyncTransport } from "typescript-7/sync/transport" with {
  "resolution-mode": "import",
};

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

export function transportTo(socket: string): SyncTransport {
  const { port1: ours, port2: port } = new MessageChannel();
  const isAnswered = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(__filename, {
    workerData: { socket, port, isAnswered } satisfies Bridge,
    transferList: [port],
  });
  const requestSync = (method: string, payload: string): string => {
    Atomics.store(isAnswered, 0, 0);
    ours.postMessage([method, payload]);
    Atomics.wait(isAnswered, 0, 0);
    const { json = "", error } = receiveMessageOnPort(ours)!.message as Answer;
    if (error !== undefined) throw new Error(error);
    return json;
  };
  return {
    lastBytesSent: 0,
    lastBytesReceived: 0,
    requestSync,
    requestBinarySync(method, payload) {
      const answer = JSON.parse(
        requestSync(method, new TextDecoder().decode(payload)) || "null",
      ) as { data: string } | null;
      // A copy, since a small buffer is a slice of a shared pool.
      return new Uint8Array(Buffer.from(answer?.data ?? "", "base64"));
    },
    close: () => void worker.terminate(),
  };
}

function serve({ socket, port, isAnswered }: Bridge): void {
  const stream = createConnection(socket);
  const connection = createMessageConnection(
    new SocketMessageReader(stream),
    new SocketMessageWriter(stream),
  );
  // That rejects what is still waiting.
  connection.onClose(() => connection.dispose());
  connection.listen();
  port.on("message", async ([method, payload]: [string, string | undefined]) => {
    let answer: Answer;
    try {
      const params = JSON.parse(payload ?? "null") as object | null;
      answer = {
        json: JSON.stringify(await connection.sendRequest(method, ...(params ? [params] : []))),
      };
    } catch (error) {
      answer = { error: (error as Error).message };
    }
    port.postMessage(answer);
    Atomics.store(isAnswered, 0, 1);
    Atomics.notify(isAnswered, 0);
  });
}

if (require.main === module) serve(workerData as Bridge);

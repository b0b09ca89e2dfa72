/** Asks a JSON-RPC server and waits for its answer. A further thread holds the socket while this one is blocked. */
import { once } from "node:events";
import { createConnection } from "node:net";
import type { MessageConnection } from "vscode-jsonrpc/node";
import { answerWith, BlockingThread } from "./blocking-thread.js";

type Question =
  { readonly socket: string } | { readonly method: string; readonly payload: string | undefined };

export class BlockingClient {
  readonly #thread = new BlockingThread<Question, string>(__filename);

  /** Throws if it cannot connect. Does not keep the process alive. */
  constructor(socket: string) {
    this.#thread.ask({ socket });
  }

  /** Takes and gives JSON. */
  request(method: string, payload: string | undefined): string {
    return this.#thread.ask({ method, payload });
  }

  close(): void {
    this.#thread.close();
  }
}

function relay(): void {
  const rpc = require("vscode-jsonrpc/node") as typeof import("vscode-jsonrpc/node");
  let connection: MessageConnection;
  answerWith(async (question: Question): Promise<string> => {
    if ("method" in question) {
      const params = JSON.parse(question.payload ?? "null") as object | null;
      const result = await connection.sendRequest(question.method, ...(params ? [params] : []));
      return JSON.stringify(result) ?? "";
    }
    const stream = createConnection(question.socket);
    connection = rpc.createMessageConnection(stream, stream);
    // That rejects what is still waiting.
    connection.onClose(() => connection.dispose());
    connection.listen();
    await once(stream, "connect");
    return "";
  });
}

if (require.main === module) relay();

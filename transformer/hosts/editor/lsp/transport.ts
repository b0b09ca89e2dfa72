/** Lets TypeScript's synchronous client, which takes no socket, talk to the language server. */
import type { SyncTransport } from "typescript-7/sync/transport" with {
  "resolution-mode": "import",
};
import { BlockingClient } from "../../../project/processes/blocking-client.js";

export function transportTo(socket: string): SyncTransport {
  const client = new BlockingClient(socket);
  return {
    lastBytesSent: 0,
    lastBytesReceived: 0,
    requestSync: (method, payload) => client.request(method, payload),
    requestBinarySync(method, payload) {
      const json = client.request(method, new TextDecoder().decode(payload));
      const answer = JSON.parse(json || "null") as { data: string } | null;
      // A copy, since a small buffer is a slice of a shared pool.
      return new Uint8Array(Buffer.from(answer?.data ?? "", "base64"));
    },
    close: () => client.close(),
  };
}

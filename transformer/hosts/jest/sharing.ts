/**
 * Has a project analyzed once for a run. Jest makes a transformer in its main process before it starts
 * any worker, and is idle there from then on, so the workers send their jobs to that process.
 */
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isMainThread } from "node:worker_threads";
import { BlockingClient } from "../../project/processes/blocking-client.js";
import type { Done, Job } from "./jobs.js";

export interface Analyst {
  perform(job: Job): Done;
  startTestFile(): void;
}

/** Holds the id of the main process and the name of its socket. */
const ADDRESS = "LAZYVAL_JEST";

/** Files may then come and go between two test files. */
const isWatching = process.argv.some((flag) => /^--watch(?:All|-all)?(?:=true)?$/.test(flag));

/** Loaded late, since a worker does without the compiler. */
const jobs = (): typeof import("./jobs.js") => require("./jobs.js");

const LOCAL: Analyst = {
  perform: (job) => jobs().perform(job),
  startTestFile() {
    jobs().refresh(isWatching);
    if (isWatching) jobs().touchStale();
  },
};

let analyst: Analyst | undefined;

/** The same for all transformers of a process. Where it cannot be shared, each process analyzes for itself. */
export function findAnalyst(): Analyst {
  if (analyst) return analyst;
  const [, owner, socket] = /^(\d+) (.+)$/.exec(process.env[ADDRESS] ?? "") ?? [];
  // A Jest that a test runs and waits for inherits the variable too, but has no channel to its parent.
  const parent = isMainThread ? process.send && process.ppid : process.pid;
  if (socket && Number(owner) === parent) return (analyst = connect(socket) ?? LOCAL);
  try {
    serve();
  } catch {
    // There is no folder for a socket.
  }
  return (analyst = LOCAL);
}

function serve(): void {
  const rpc = require("vscode-jsonrpc/node") as typeof import("vscode-jsonrpc/node");
  // Whoever can connect can have us load a `typescript` of their choice. Only its owner can enter this folder.
  const folder = mkdtempSync(join(tmpdir(), "lazyval-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  const socket = process.platform === "win32" ? rpc.generateRandomPipeName() : join(folder, "jest");
  // Node would cut a longer path short, and so put the socket outside that folder.
  if (Buffer.byteLength(socket) > 100) return;
  let workers = 0;
  const server = createServer((stream) => {
    // Workers are new for each run.
    let filesAdded: boolean | undefined = workers++ === 0;
    stream.on("close", () => workers--).unref();
    const connection = rpc.createMessageConnection(stream, stream);
    connection.onRequest("perform", (job: Job) => {
      try {
        if (filesAdded !== undefined) jobs().refresh(filesAdded);
        filesAdded = undefined;
        return jobs().perform(job);
      } catch (error) {
        throw new rpc.ResponseError(0, (error as Error).stack ?? String(error));
      }
    });
    connection.listen();
  });
  server.on("error", () => {}).unref();
  server.listen({ path: socket, exclusive: true });
  process.env[ADDRESS] = `${process.pid} ${socket}`;
}

function connect(socket: string): Analyst | undefined {
  let client: BlockingClient;
  try {
    client = new BlockingClient(socket);
  } catch {
    return undefined;
  }
  return {
    perform(job) {
      try {
        return JSON.parse(client.request("perform", JSON.stringify(job))) as Done;
      } catch (error) {
        throw Object.assign(error as Error, { stack: (error as Error).message });
      }
    },
    startTestFile() {},
  };
}

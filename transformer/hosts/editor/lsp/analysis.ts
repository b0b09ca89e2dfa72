/** The thread that analyzes the server's own programs. */
import { fileURLToPath } from "node:url";
import { parentPort, workerData } from "node:worker_threads";
import { slashes } from "../../../core/files.js";
import { installationAt, loadNative } from "../../../project/compilers/installation.js";
import { ServerPrograms } from "./programs.js";
import type { Connection, Exchange, Reply } from "./protocol.js";
import { Responder } from "./responses.js";
import { transportTo } from "./transport.js";

const { pipe, manifest } = workerData as Connection;
const native = loadNative(installationAt(manifest));
const programs = new ServerPrograms(
  native,
  new native.sync.API<true>({ transport: transportTo(pipe) }),
);

function change({ method, params, result, open, countsBytes }: Exchange): unknown {
  const { uri } = (params as { textDocument: { uri: string } }).textDocument;
  const namesOf = (uris: readonly string[]): string[] =>
    uris.flatMap((one) => (one.startsWith("file:") ? slashes(fileURLToPath(one)) : []));
  const [fileName] = namesOf([uri]);
  const pipeline = fileName && programs.pipelineFor(fileName, namesOf(open));
  const file = pipeline && pipeline.compiler.sourceFile(fileName);
  return file
    ? new Responder(pipeline, file, countsBytes)[method](params as never, result as never)
    : result;
}

parentPort!.on("message", (exchange: Exchange) => {
  let reply: Reply;
  try {
    reply = { result: change(exchange) };
  } catch (error) {
    reply = { failure: (error as Error).message };
  }
  parentPort!.postMessage(reply);
});

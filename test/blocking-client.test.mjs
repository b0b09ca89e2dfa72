// The client that Jest's workers and the editor's analysis wait on.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { generateRandomPipeName } from "vscode-jsonrpc/node";
import { built, ROOT } from "./support/scratch.mjs";

const { BlockingClient } = built("project/processes/blocking-client.js");
const SERVER = `require("node:net").createServer((stream) => {
  const connection = require("vscode-jsonrpc/node").createMessageConnection(stream, stream);
  connection.onRequest("echo", (value) => value);
  connection.onRequest("exit", () => process.exit());
  connection.listen();
}).listen(process.argv[1], () => console.log("ready"));`;

test("each request gets its own answer, and an error once the server has gone", async () => {
  const socket = generateRandomPipeName();
  const server = spawn(process.execPath, ["-e", SERVER, socket], { cwd: ROOT });
  onTestFinished(() => {
    server.kill();
    rmSync(socket, { force: true });
  });
  await once(server.stdout, "data");
  const client = new BlockingClient(socket);
  const requests = Array.from({ length: 5000 }, (_, count) => JSON.stringify({ count }));
  expect(requests.map((json) => client.request("echo", json))).toEqual(requests);
  expect(() => client.request("unknown", "{}")).toThrow("unknown");
  expect(() => client.request("exit", "{}")).toThrow("disposed");
  expect(() => client.request("echo", "{}")).toThrow(/closed|disposed/);
  client.close();
});

test("a socket that is not there is an error", () => {
  expect(() => new BlockingClient(generateRandomPipeName())).toThrow("ENOENT");
});

/** Passes questions on to the compiler's thread. A blocked thread could not hear of its end, as when it runs out of memory. */
import { join } from "node:path";
import { MessageChannel, Worker } from "node:worker_threads";
import { answerWith } from "../../project/processes/blocking-thread.js";
import type { Answer, Question } from "./compiler-thread.js";

// Not the thread's own port, on which Node has messages for `--watch`.
const { port1: port, port2: theirs } = new MessageChannel();
const compiler = new Worker(join(__dirname, "compiler-thread.js"), {
  workerData: theirs,
  transferList: [theirs],
});
let failure: Error | undefined;
let pending: { resolve(answer: Answer): void; reject(error: Error): void } | undefined;

port.on("message", (answer: Answer) => pending?.resolve(answer));
compiler.on("error", (error: Error) => {
  failure = new Error(`lazyval: The compiler has stopped. ${error.message}`);
  pending?.reject(failure);
});

answerWith(async (question: Question): Promise<Answer> => {
  if (failure) throw failure;
  port.postMessage(question);
  return new Promise((resolve, reject) => (pending = { resolve, reject }));
});

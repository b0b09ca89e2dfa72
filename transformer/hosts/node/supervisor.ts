/** Passes questions on to the compiler's thread. A blocked thread could not hear of its end, as when it runs out of memory. */
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { answerWith } from "../../project/processes/blocking-thread.js";
import type { Answer, Question } from "./compiler-thread.js";

const compiler = new Worker(join(__dirname, "compiler-thread.js"));
let failure: Error | undefined;
let pending: { resolve(answer: Answer): void; reject(error: Error): void } | undefined;

compiler.on("message", (answer: Answer) => pending?.resolve(answer));
compiler.on("error", (error: Error) => {
  failure = new Error(`lazyval: The compiler has stopped. ${error.message}`);
  pending?.reject(failure);
});

answerWith(async (question: Question): Promise<Answer> => {
  if (failure) throw failure;
  compiler.postMessage(question);
  return new Promise((resolve, reject) => (pending = { resolve, reject }));
});

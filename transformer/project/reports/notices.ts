/** Remarks that are printed at once, and that fail nothing. */
import { writeSync } from "node:fs";
import { isMainThread } from "node:worker_threads";

export function printLine(text: string): void {
  // What another thread writes to its stream is lost if the program ends first.
  if (isMainThread) process.stderr.write(`${text}\n`);
  else writeSync(2, `${text}\n`);
}

export function printNote(text: string): void {
  printLine(`lazyval: note: ${text}`);
}

/** Says a thing once. */
export function notice(text: string): () => undefined {
  let isSaid = false;
  return () => {
    if (!isSaid) printNote(text);
    isSaid = true;
  };
}

/** For a host that imports as usual. */
export const eagerNotice = (host: string): (() => undefined) =>
  notice(`${host} cannot put off loading a module, so @lazy imports load as usual here.`);

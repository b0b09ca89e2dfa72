/** Remarks that are printed at once, and that fail nothing. */

export function printNote(text: string): void {
  process.stderr.write(`lazyval: note: ${text}\n`);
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

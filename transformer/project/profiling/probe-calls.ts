/** What instrumented code tells the probe of `lazyval startup`. Without a probe, that code does what it did. */

/** The global that holds a `Probe`. */
export const PROBE = "__lazyvalProbe";

/** A use is given by its index in the module's outline. */
export interface Probe {
  /** The top level of a module inside a bundle starts, or ends. */
  enter(module: string): void;
  leave(module: string, readExports?: () => unknown): void;
  /** A top-level constant starts. Without a name, it has ended. */
  constant(module: string, name?: string): void;
  variables(module: string, read: () => unknown): void;
  read(module: string, use: number): void;
  /** To read one of these properties counts as its use. */
  table(module: string, uses: Readonly<Record<string, number>>, object: object): void;
}

/** Code to put into a text, in order of position. */
export type Pieces = readonly (readonly [position: number, code: string])[];

export function inserted(text: string, pieces: Pieces): string {
  const parts = pieces.map(
    ([at, code], index) => text.slice(pieces[index - 1]?.[0] ?? 0, at) + code,
  );
  return parts.join("") + text.slice(pieces.at(-1)?.[0] ?? 0);
}

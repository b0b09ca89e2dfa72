import type { Thunk } from "./cell.js";

/** A deferred argument. The private brand tells it from any user value without running a proxy trap. */
export class Box {
  #thunk: Thunk | undefined;

  constructor(thunk: Thunk) {
    this.#thunk = thunk;
  }

  /** Takes the thunk out, because a suspended function holds on to its arguments. */
  static open(argument: unknown): Thunk | undefined {
    if (typeof argument !== "object" || argument === null || !(#thunk in argument)) {
      return undefined;
    }
    const thunk = argument.#thunk;
    argument.#thunk = undefined;
    return thunk;
  }
}

export function box(thunk: Thunk): Box {
  return new Box(thunk);
}

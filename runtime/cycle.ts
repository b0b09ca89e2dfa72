/**
 * Cycle errors. The chain of names is gathered while the error unwinds, so that an evaluation which
 * succeeds pays for no bookkeeping.
 */

/** Adds the link being unwound to the message. `owner` and `key` together identify a lazy value. */
type Extend = (name: string, owner: unknown, key: unknown) => void;

const EXTEND: unique symbol = /* @__PURE__ */ Symbol.for("lazyval.cycle");

/** Thrown by a read of a lazy value whose initializer is still running. */
export class LazyCycleError extends Error {
  override name = "LazyCycleError";

  /** Also holds for errors from another loaded copy of the runtime. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // Not by the class's name, which a bundler would then change.
    const isSubclass = !Object.getOwnPropertyDescriptor(this.prototype, EXTEND);
    return isSubclass ? super[Symbol.hasInstance](value) : EXTEND in Object(value);
  }

  [EXTEND](..._link: Parameters<Extend>): void {}
}

export function cycle(first: string, firstOwner: unknown, firstKey?: unknown): LazyCycleError {
  let chain = first;
  let open = true;
  const describe = (): string => `lazyval: cycle: ${open ? `${first} -> ... -> ` : ""}${chain}`;
  const error = new LazyCycleError(describe());
  const extend: Extend = (name, owner, key) => {
    if (!open) return;
    const { message, stack } = error;
    chain = `${name} -> ${chain}`;
    open = owner !== firstOwner || key !== firstKey;
    error.message = describe();
    error.stack = stack?.replace(message, describe);
  };
  return Object.defineProperty(error, EXTEND, { value: extend });
}

/** Returns `error` for rethrowing, after naming this link in it if it reports a cycle. */
export function unwind(error: unknown, name: string, owner?: unknown, key?: unknown): unknown {
  if (error instanceof LazyCycleError) error[EXTEND](name, owner, key);
  return error;
}

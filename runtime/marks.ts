/** The mark by which a compiled function tells its callers which arguments it takes unevaluated. */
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

/** One letter per parameter: `v` value, `d` deferred, `s` rest of values, `r` deferred rest. */
export type Pattern = string;

export interface Mark {
  /** Spies and subclasses copy or inherit the mark, so it only counts on this very function. */
  readonly owner: object;
  readonly pattern: Pattern;
  /** The box of the runtime copy that the function uses, which may not be the caller's. */
  readonly Box: typeof Box;
}

export function markOf(callee: unknown): Mark | undefined {
  const found = (callee as { $lazyval?: Mark } | undefined)?.$lazyval;
  return found?.owner === callee ? found : undefined;
}

export function defers(pattern: Pattern, position: number): boolean {
  return pattern[position] === "d" || (pattern.endsWith("r") && position >= pattern.length - 1);
}

export function attach<F extends object>(owner: F, from: Omit<Mark, "owner">, direct?: boolean): F {
  const value = {
    // Automocks clone plain objects, self-references included, but leave tagged ones alone.
    [Symbol.toStringTag]: "lazyval",
    [from.pattern]: direct && owner,
    owner,
    pattern: from.pattern,
    Box: from.Box,
  };
  return Object.defineProperty(owner, "$lazyval", { value, configurable: true });
}

/** `direct` says that the function also takes bare thunks; `name` restores a name that lowering took. */
export function mark<F extends object>(
  fn: F,
  pattern: Pattern,
  direct?: boolean,
  name?: string,
): F {
  if (name) Object.defineProperty(fn, "name", { value: name });
  return markOf(fn) ? fn : attach(fn, { pattern, Box }, direct);
}

/** Goes by the descriptor: a later accessor of the same name must not run. */
export function markMethod(
  home: object,
  key: PropertyKey,
  pattern: Pattern,
  direct?: boolean,
): void {
  const found: unknown = Object.getOwnPropertyDescriptor(home, key)?.value;
  if (typeof found === "function") mark(found, pattern, direct);
}

/** Marks a class that has no constructor of its own as its parent is marked. */
export function inherit(subclass: object): void {
  const found = markOf(Object.getPrototypeOf(subclass));
  if (found) attach(subclass, found);
}

/** The innermost decorator of a method: marks it before another decorator can wrap it. */
export function markDecorator(pattern: Pattern): (method: object) => void {
  return (method) => void mark(method, pattern);
}

/** The innermost decorator of a class: sets it up before another decorator can replace it. */
export function setUpDecorator(setUp: (target: object) => void): (target: object) => void {
  return (target) => setUp(target);
}

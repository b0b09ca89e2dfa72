/** The mark by which a compiled function tells its callers which arguments it takes unevaluated. */
import { Box } from "./box.js";

/**
 * One letter per parameter: `v` value, `d` deferred, `s` rest of values, `r` deferred rest. A direct
 * call has `p` for `r` if it passes a picker, and so has the marking of a function that takes one.
 */
export type Pattern = string;

/**
 * How a function takes bare thunks: not at all, after the string of the first release (`true`), or
 * after the symbol of `marker()` (`2`).
 */
export type Direct = boolean | 2;

/** The parts of the mark being made. V8 takes a field for constant only if its initializer sets it. */
let next: readonly [object, Pattern, typeof Box, object | undefined] | undefined;

/** Its parts are getters, so that code which walks own properties is not led back to the function. */
export class Mark {
  readonly #owner: object = next![0];
  readonly #pattern: Pattern = next![1];
  readonly #Box: typeof Box = next![2];
  readonly #free: object | undefined = next![3];

  /** Spies and subclasses copy or inherit the mark, so it only counts on this very function. */
  get owner(): object {
    return this.#owner;
  }

  /** The owner, under the short name that every call site spells out. */
  get fn(): object {
    return this.#owner;
  }

  /** The owner, if it never looks at its receiver. */
  get free(): object | undefined {
    return this.#free;
  }

  get pattern(): Pattern {
    return this.#pattern;
  }

  /** The box of the runtime copy that the function uses, which may not be the caller's. */
  get Box(): typeof Box {
    return this.#Box;
  }

  /** Automocks clone ordinary objects, but leave tagged ones alone. */
  get [Symbol.toStringTag](): string {
    return "lazyval";
  }
}

export function markOf(callee: unknown): Mark | undefined {
  const found = (callee as { $lazyval?: Mark } | undefined)?.$lazyval;
  // A proxy that answers every property with itself would pass the test of the owner.
  return typeof found === "object" && found?.owner === callee ? found : undefined;
}

export function takesThunks(callee: unknown, pattern: Pattern): boolean {
  const found = markOf(callee);
  return !!found && (callee as Record<string, unknown>)[`$${pattern}`] === found;
}

export function defers(pattern: Pattern, position: number): boolean {
  const last = pattern.length - 1;
  return pattern[position] === "d" || (position >= last && "rp".includes(pattern[last]!));
}

function attach<F extends object>(
  owner: F,
  pattern: Pattern,
  box: typeof Box,
  direct?: Direct,
  kind?: "free" | "onPrototype",
): F {
  const declared = pattern.replace("p", "r");
  next = [owner, declared, box, kind === "free" ? owner : undefined];
  const value = new Mark();
  next = undefined;
  const descriptor = { value, configurable: true, writable: true };
  if (direct === 2) {
    Object.defineProperty(owner, `$${declared}`, descriptor);
    if (pattern !== declared) Object.defineProperty(owner, `$${pattern}`, descriptor);
    // Callers pass the receiver through this, because the function may have a `call` of its own.
    // Bound, it tells V8 which function to inline. V8 knows that of a prototype's method already,
    // where binding would only slow the calls that meet many classes.
    const { call } = Function.prototype;
    const $call = kind === "onPrototype" ? call : call.bind(owner as () => unknown);
    Object.defineProperty(owner, "$call", { ...descriptor, value: $call });
  } else if (direct) Object.defineProperty(value, pattern, { value: owner });
  return Object.defineProperty(owner, "$lazyval", descriptor);
}

/** Marks a function that hands all its arguments to `source`, as that one is marked. */
export function copyMark<F extends object>(target: F, source: object): F {
  const found = markOf(source);
  if (!found) return target;
  const picked = found.pattern.replace("r", "p");
  const pattern = takesThunks(source, picked) ? picked : found.pattern;
  return attach(target, pattern, found.Box, takesThunks(source, pattern) && 2);
}

/** `name` restores a name that lowering took. */
export function mark<F extends object>(
  fn: F,
  pattern: Pattern,
  direct?: Direct,
  name?: string,
  kind?: "free",
): F {
  if (name) Object.defineProperty(fn, "name", { value: name });
  return markOf(fn) ? fn : attach(fn, pattern, Box, direct, kind);
}

/** The same for a function that takes bare thunks and has no use for `this`. */
export function markFree<F extends object>(fn: F, pattern: Pattern, name?: string): F {
  return mark(fn, pattern, 2, name, "free");
}

/** Goes by the descriptor: a later accessor of the same name must not run. */
export function markMethod(
  home: object,
  key: PropertyKey,
  pattern: Pattern,
  direct?: Direct,
): void {
  const found: unknown = Object.getOwnPropertyDescriptor(home, key)?.value;
  if (typeof found === "function" && !markOf(found)) {
    attach(found, pattern, Box, direct, typeof home === "function" ? undefined : "onPrototype");
  }
}

/** Marks a class that has no constructor of its own as its parent is marked. */
export function inherit(subclass: object): void {
  copyMark(subclass, Object.getPrototypeOf(subclass));
}

/** The innermost decorator of a method: marks it before another decorator can wrap it. */
export function markDecorator(pattern: Pattern): (method: object) => void {
  return (method) => void mark(method, pattern);
}

/** The innermost decorator of a class: sets it up before another decorator can replace it. */
export function setUpDecorator(setUp: (target: object) => void): (target: object) => void {
  return (target) => setUp(target);
}

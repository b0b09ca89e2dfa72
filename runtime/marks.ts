/** The mark by which a compiled function tells its callers which arguments it takes unevaluated. */
import { Box } from "./box.js";

/** One letter per parameter: `v` value, `d` deferred, `s` rest of values, `r` deferred rest. */
export type Pattern = string;

const THUNKS = /* @__PURE__ */ Symbol.for("lazyval.thunks");

/**
 * What follows the fixed arguments of a direct call, to say that the deferred ones are bare thunks.
 * It comes from a function, because V8 treats no export as a constant, and then allocates every thunk.
 */
export function thunks(): symbol {
  return THUNKS;
}

/** Its parts are getters, so that code which walks own properties is not led back to the function. */
export class Mark {
  readonly #owner: object;
  readonly #pattern: Pattern;
  readonly #Box: typeof Box;

  constructor(owner: object, pattern: Pattern, box: typeof Box) {
    this.#owner = owner;
    this.#pattern = pattern;
    this.#Box = box;
  }

  /** Spies and subclasses copy or inherit the mark, so it only counts on this very function. */
  get owner(): object {
    return this.#owner;
  }

  /** The owner, under the name that direct calls use. */
  get fn(): object {
    return this.#owner;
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
  return pattern[position] === "d" || (position >= pattern.length - 1 && pattern.endsWith("r"));
}

/** `isDirect` is false for a function that has no place for `thunks`, and takes only boxes. */
export function mark<F extends object>(fn: F, pattern: Pattern, isDirect = true, box = Box): F {
  if (markOf(fn)) return fn;
  const define = (key: string, value: unknown): F =>
    Object.defineProperty(fn, key, { value, configurable: true, writable: true });
  const made = new Mark(fn, pattern, box);
  if (isDirect) {
    define(`$${pattern}`, made);
    // Callers pass the receiver through this, because the function may have a `call` of its own.
    define("$call", Function.prototype.call);
  }
  return define("$lazyval", made);
}

/** Goes by the descriptor: a later accessor of the same name must not run. */
export function markMethod(
  home: object,
  key: PropertyKey,
  pattern: Pattern,
  isDirect?: boolean,
): void {
  const found: unknown = Object.getOwnPropertyDescriptor(home, key)?.value;
  if (typeof found === "function") mark(found, pattern, isDirect);
}

/** Marks a function that hands all its arguments to `source`, as that one is marked. */
export function copyMark<F extends object>(target: F, source: object): F {
  const found = markOf(source);
  return found
    ? mark(target, found.pattern, takesThunks(source, found.pattern), found.Box)
    : target;
}

/** Marks a class that has no constructor of its own as its parent is marked. */
export function inherit(subclass: object): void {
  copyMark(subclass, Object.getPrototypeOf(subclass));
}

/** Marks the class that a mixin has made. Its constructors take `...args` and hand them on, so boxes get through. */
export function mixin<Class>(made: Class): Class {
  let base: unknown = made;
  while (typeof base === "function" && base.length === 0 && !markOf(base)) {
    base = Object.getPrototypeOf(base);
  }
  const found = markOf(base);
  if (found && Object.isExtensible(made)) mark(made as object, found.pattern, false, found.Box);
  return made;
}

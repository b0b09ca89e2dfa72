/** The marks of format 1, which also tell of pickers, of functions that ignore `this`, and of the first direct call. */
import { Box } from "../box.js";
import { Mark, markOf, type Pattern } from "../marks.js";

/**
 * How a function takes bare thunks: not at all, after the string of the first release (`true`), or
 * after the symbol of `marker()` (`2`).
 */
export type Direct = boolean | 2;

/** The mark of a function that never looks at its receiver. */
class FreeMark extends Mark {
  get free(): object {
    return this.owner;
  }
}

export function isFree(callee: unknown): boolean {
  return (markOf(callee) as FreeMark | undefined)?.free !== undefined;
}

/** `pattern` has `p` for `r` if the function takes a picker. */
function attach<F extends object>(
  owner: F,
  pattern: Pattern,
  direct?: Direct,
  kind?: "free" | "onPrototype",
): F {
  const declared = pattern.replace("p", "r");
  const value = new (kind === "free" ? FreeMark : Mark)(owner, declared, Box);
  const descriptor = { value, configurable: true, writable: true };
  if (direct === 2) {
    Object.defineProperty(owner, `$${declared}`, descriptor);
    if (pattern !== declared) Object.defineProperty(owner, `$${pattern}`, descriptor);
    const { call } = Function.prototype;
    const $call = kind === "onPrototype" ? call : call.bind(owner as () => unknown);
    Object.defineProperty(owner, "$call", { ...descriptor, value: $call });
  } else if (direct) Object.defineProperty(value, pattern, { value: owner });
  return Object.defineProperty(owner, "$lazyval", descriptor);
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
  return markOf(fn) ? fn : attach(fn, pattern, direct, kind);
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
    attach(found, pattern, direct, typeof home === "function" ? undefined : "onPrototype");
  }
}

/** The innermost decorator of a method: marks it before another decorator can wrap it. */
export function markDecorator(pattern: Pattern): (method: object) => void {
  return (method) => void mark(method, pattern);
}

/** The innermost decorator of a class: sets it up before another decorator can replace it. */
export function setUpDecorator(setUp: (target: object) => void): (target: object) => void {
  return (target) => setUp(target);
}

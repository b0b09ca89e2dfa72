/** The caller's side of the calls that pass boxes. */
import type { Thunk } from "./cell.js";
import { defers, mark, markOf, type Pattern, takesThunks } from "./marks.js";

export type Callable = (this: unknown, ...args: unknown[]) => unknown;

/** The argument for `callee` at `position`: boxed if it defers there, and otherwise evaluated now. */
export function defer(callee: unknown, position: number, thunk: Thunk): unknown {
  const found = markOf(callee);
  return found && defers(found.pattern, position) ? new found.Box(thunk) : thunk();
}

/** Stands for `callee` in `callee.call(receiver, …)`, so that `call` is not looked up on it. */
export function relay(callee: Callable): Callable {
  return function (...args) {
    return Reflect.apply(callee, this, args);
  };
}

/** Whether `call` or `bind` is the built-in one, of whichever realm the function comes from. */
function isBuiltIn(target: object, name: "call" | "bind"): boolean {
  let home = target;
  while (!Object.hasOwn(home, name)) home = Object.getPrototypeOf(home) as object;
  // Function.prototype is the one function whose prototype is no function.
  return typeof home === "function" && typeof Object.getPrototypeOf(home) !== "function";
}

/** The marked function that gets the arguments of `target.call(self, …)`, if there is one. */
export function calledBy(target: Callable): Callable | undefined {
  return markOf(target) && isBuiltIn(target, "call") ? target : undefined;
}

/** Stands for `target` in `target.bind(self, …)`, and marks the bound function for the parameters that are left. */
export function bindable(target: Callable): unknown {
  const found = markOf(target);
  if (!found || !isBuiltIn(target, "bind")) return target;
  return {
    bind(self: unknown, ...given: unknown[]) {
      const { pattern } = found;
      const rest = /[rs]$/.exec(pattern)?.[0] ?? "";
      // In a direct call, the function would take a bound value for a thunk, or miss the marker.
      const isDirect = takesThunks(target, pattern) && pattern.startsWith("v".repeat(given.length));
      return mark(
        target.bind(self, ...given),
        pattern.slice(given.length) || rest,
        isDirect,
        found.Box,
      );
    },
  };
}

/** The constructor that `super(…)` calls in `subclass`. */
export function parentOf(subclass: object): unknown {
  return Object.getPrototypeOf(subclass);
}

/** Counts the arguments of a call in which a spread leaves their positions open until run time. */
export interface ArgumentList {
  value(value: unknown): unknown;
  defer(thunk: Thunk): unknown;
  spread(values: Iterable<unknown>): unknown[];
  /** Passes on the elements of a tagged rest parameter. */
  forward(rest: readonly unknown[]): unknown[];
}

export function argumentList(callee: unknown, signature: Pattern, start: number): ArgumentList {
  let position = start;
  const value = (argument: unknown): unknown => (position++, argument);
  const pass = (thunk: Thunk): unknown =>
    value(position >= 0 && defers(signature, position) ? defer(callee, position, thunk) : thunk());
  return {
    value,
    defer: pass,
    spread: (values) => [...values].map(value),
    forward: (rest) =>
      Array.from(rest.keys(), (index) => pass(Object.getOwnPropertyDescriptor(rest, index)!.get!)),
  };
}

/** The caller's side of the calling convention. */
import type { Thunk } from "./cell.js";
import { attach, Box, defers, markOf, type Pattern } from "./marks.js";

type Callable = (this: unknown, ...args: unknown[]) => unknown;

export function box(thunk: Thunk): Box {
  return new Box(thunk);
}

/** The argument for `callee` at `position`: boxed if it defers there, and otherwise evaluated now. */
export function defer(callee: unknown, position: number, thunk: Thunk): unknown {
  const found = markOf(callee);
  return found && defers(found.pattern, position) ? new found.Box(thunk) : thunk();
}

/** Stands in for a callee that takes no bare thunks, and drops what a direct call appends. */
export function indirect(callee: Callable, count: number): Callable {
  return function (...args) {
    return Reflect.apply(callee, this, args.slice(0, count));
  };
}

/** In `o?.m(…)`, a missing `m` is still an error, though generated code goes on with `?.`. */
export function callable(callee: unknown): unknown {
  if (callee == null) throw new TypeError(`${callee} is not a function`);
  return callee;
}

/** Stands for `target` in `target.bind(self)`, and gives the bound function the same mark. */
export function bindable(target: Callable): unknown {
  const found = markOf(target);
  return found ? { bind: (self: unknown) => attach(target.bind(self), found) } : target;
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

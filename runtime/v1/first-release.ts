/** What only the output of the first release calls. */
import type { Callable } from "../calls.js";
import { cannotReset } from "../parameter-properties.js";
import {
  byName as byNameParameter,
  CELL,
  forward,
  type Forwarded,
  lazyParameter,
  type ParameterMemo,
} from "../parameters.js";
import { deferredArray } from "../rest.js";
import { defineGetter, getterOf } from "../properties.js";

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

export function byNameRest(args: unknown[]): readonly unknown[] {
  return deferredArray(args.map(byNameParameter));
}

export function lazyRest(
  name: string,
  args: unknown[],
  make: (name: string, argument: unknown) => ParameterMemo = lazyParameter,
): readonly unknown[] {
  return deferredArray(args.map((argument, index) => forward(make(`${name}[${index}]`, argument))));
}

export function keyFor(description: string): symbol {
  return Symbol(description);
}

export function store(instance: object, slot: symbol, thunk: Forwarded): void {
  Object.defineProperty(instance, slot, { value: thunk });
}

export function parameterProperty(home: object, name: PropertyKey, slot: symbol): void {
  defineGetter(home, name, getterOf(home, name), (receiver) => ({
    isInitialized: () =>
      (receiver as Record<symbol, Forwarded>)[slot]?.[CELL]?.isInitialized() ?? false,
    reset: () => cannotReset(name),
  }));
}

/**
 * Tagged rest parameters. The state of one is the rest array of a direct call: `THUNKS`, and then a
 * thunk for each element. The frozen array that the user sees is made only if it escapes.
 */
import { Box } from "./box.js";
import type { Thunk } from "./cell.js";
import { THUNKS } from "./direct.js";
import { byNameParameter, forward, lazyParameter } from "./parameters.js";

type Rest = readonly [typeof THUNKS, ...Thunk[]];

/** The state of a `@byName` rest parameter that was given values or boxes. */
export function restOf(args: readonly unknown[]): Rest {
  return [THUNKS, ...args.map(byNameParameter)];
}

/** The state of a `@lazy` rest parameter, however it was called. */
export function lazyRestOf(name: string, args: readonly unknown[], make = lazyParameter): Rest {
  const given = args[0] === THUNKS ? args.slice(1).map((thunk) => new Box(thunk as Thunk)) : args;
  return [THUNKS, ...given.map((argument, index) => forward(make(`${name}[${index}]`, argument)))];
}

/** `rest[key]` */
export function restAt(rest: Rest, key: PropertyKey): unknown {
  if (typeof key !== "number") return restArray(rest)[key as never];
  const thunk = key >= 0 && Number.isInteger(key) ? (rest[key + 1] as Thunk) : undefined;
  return thunk?.();
}

/** `...rest` */
export function restValues(rest: Rest): unknown[] {
  const values: unknown[] = Array(rest.length - 1);
  for (let index = 1; index < rest.length; index++) {
    const thunk = rest[index] as Thunk;
    values[index - 1] = thunk();
  }
  return values;
}

class RestIterator implements IterableIterator<unknown> {
  #index = 0;

  constructor(private readonly rest: Rest) {}

  next(): IteratorResult<unknown> {
    const done = ++this.#index >= this.rest.length;
    const thunk = done ? undefined : (this.rest[this.#index] as Thunk);
    return { done, value: thunk?.() } as IteratorResult<unknown>;
  }

  [Symbol.iterator](): this {
    return this;
  }
}

/** `for (… of rest)`, which may stop before it has read every element. */
export function restIterator(rest: Rest): Iterable<unknown> {
  return new RestIterator(rest);
}

/** Thunks for the values that are spread into a deferred rest parameter. */
export function thunksOf(values: Iterable<unknown>): Thunk[] {
  return [...values].map((value) => () => value);
}

const arrays = /* @__PURE__ */ new WeakMap<Rest, readonly unknown[]>();

export function restArray(rest: Rest): readonly unknown[] {
  let array = arrays.get(rest);
  if (!array) arrays.set(rest, (array = deferredArray(rest.slice(1) as Thunk[])));
  return array;
}

export function deferredArray(thunks: readonly Thunk[]): readonly unknown[] {
  const array: unknown[] = [];
  thunks.forEach((get, index) => Object.defineProperty(array, index, { get, enumerable: true }));
  return Object.freeze(array);
}

/**
 * The rest parameters of earlier output, whose state is the marker and then a thunk for each element.
 * Built on pickers, a `@lazy` one would take twice as long.
 */
import { box } from "../box.js";
import type { Thunk } from "../cell.js";
import { marker } from "./direct.js";
import { byName as byNameParameter, forward, lazyParameter } from "../parameters.js";
import { lazyThunk } from "./parameters.js";
import { deferredArray } from "../rest.js";

type Rest = readonly [symbol, ...Thunk[]];

/** The state of a `@byName` rest parameter that was given values or boxes. */
export function restOf(args: readonly unknown[]): Rest {
  return [marker(), ...args.map(byNameParameter)];
}

/** The state of a `@lazy` rest parameter, however it was called. `make` is for a tag with options. */
export function lazyRestOf(name: string, args: unknown[], make?: typeof lazyParameter): Rest {
  const isBare = args[0] === marker();
  if (!isBare) args.unshift(marker());
  for (let at = 1; at < args.length; at++) {
    const argument = isBare && make ? box(args[at] as Thunk) : args[at];
    args[at] = forward(
      isBare && !make
        ? lazyThunk(name, argument as Thunk, at - 1)
        : (make ?? lazyParameter)(`${name}[${at - 1}]`, argument),
    );
  }
  return args as unknown as Rest;
}

/** `rest[key]` */
export function restAt(rest: Rest, key: PropertyKey): unknown {
  if (typeof key !== "number") return restArray(rest)[key as never];
  const thunk = key >= 0 && Number.isInteger(key) ? (rest[key + 1] as Thunk) : undefined;
  return thunk?.();
}

/** `...rest`. It takes the state spread out, so that V8 sees each thunk as an argument and can inline it. */
export function restValues(
  _: symbol,
  a?: Thunk,
  b?: Thunk,
  c?: Thunk,
  ...more: Thunk[]
): unknown[] {
  if (c === undefined) return b === undefined ? (a === undefined ? [] : [a()]) : [a!(), b()];
  return more.length ? [a!(), b!(), c(), ...more.map((thunk) => thunk())] : [a!(), b!(), c()];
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

const arrays = /* @__PURE__ */ new WeakMap<Rest, readonly unknown[]>();

export function restArray(rest: Rest): readonly unknown[] {
  let array = arrays.get(rest);
  if (!array) arrays.set(rest, (array = deferredArray(rest.slice(1) as Thunk[])));
  return array;
}

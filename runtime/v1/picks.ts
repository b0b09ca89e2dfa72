/**
 * Reads a tagged rest parameter. One function picks any of its elements by index, so that a call makes
 * one closure however many arguments it has. The frozen array that the user sees is made only if it escapes.
 *
 * Some of these take the state spread out. V8 then sees the picker as an argument and can inline it,
 * whatever other pickers the same helper has met.
 */
import type { Thunk } from "../cell.js";
import { deferredArray } from "../rest.js";

export type Picker = (index: number) => unknown;

/**
 * The rest array of a direct call, which is also the parameter's state. `thunkAt` is there if the
 * elements have thunks of their own, which can be passed on with no layer around them.
 */
export type Picks = readonly [
  marker: symbol,
  count: number,
  pick: Picker,
  thunkAt?: (index: number) => Thunk,
];

function pickThunk(picks: Picks, index: number): Thunk {
  if (picks.length > 3) return picks[3]!(index);
  const pick = picks[2];
  // The picker of a single element is its thunk.
  return picks[1] > 1 ? () => pick(index) : (pick as Thunk);
}

/** For a call that takes the elements one by one. */
export function pickThunks(picks: Picks): Thunk[] {
  const thunks = Array<Thunk>(picks[1]);
  for (let index = 0; index < thunks.length; index++) thunks[index] = pickThunk(picks, index);
  return thunks;
}

/** `rest[key]` */
export function pickAt(picks: Picks, key: PropertyKey): unknown {
  if (typeof key !== "number") return pickArray(picks)[key as never];
  const pick = picks[2];
  return key >= 0 && key < picks[1] && Number.isInteger(key) ? pick(key) : undefined;
}

/** `rest.length` */
export function pickCount(_: symbol, count: number): number {
  return count;
}

/** `rest[index]`, for a whole number that is not negative. */
export function pickNth(index: number, _: symbol, count: number, pick: Picker): unknown {
  return index < count ? pick(index) : undefined;
}

type PickAll = (marker: symbol, count: number, pick: Picker) => unknown[];

const pickMany: PickAll = (_, count, pick) => {
  const values: unknown[] = [];
  for (let index = 0; index < count; index++) values.push(pick(index));
  return values;
};

/** V8 spreads an array literal for free, but only if no other array can take its place. */
const PICK_FEW: readonly PickAll[] = [
  pickMany,
  (_, __, pick) => [pick(0)],
  (_, __, pick) => [pick(0), pick(1)],
  (_, __, pick) => [pick(0), pick(1), pick(2)],
];

/** What makes the values for `...rest`. */
export function pickAll(count: number): PickAll {
  return count < 4 ? PICK_FEW[count]! : pickMany;
}

/** Without a picker, it gives the indices. */
class PickIterator implements IterableIterator<unknown> {
  #next = 0;

  constructor(
    private readonly count: number,
    private readonly pick?: Picker,
  ) {}

  next(): IteratorResult<unknown> {
    const { pick } = this;
    const index = this.#next++;
    const done = index >= this.count;
    const value = done || pick === undefined ? index : pick(index);
    return { done, value } as IteratorResult<unknown>;
  }

  [Symbol.iterator](): this {
    return this;
  }
}

/** For a `for…of` that picks each element in its body. */
export function pickIndices(count: number): Iterable<unknown> {
  return new PickIterator(count);
}

/** For any other iteration, which may stop before it has read every element. */
export function pickEach(picks: Picks): Iterable<unknown> {
  return new PickIterator(picks[1], picks[2]);
}

const arrays = /* @__PURE__ */ new WeakMap<Picks, readonly unknown[]>();

export function pickArray(picks: Picks): readonly unknown[] {
  let array = arrays.get(picks);
  if (!array) arrays.set(picks, (array = deferredArray(pickThunks(picks))));
  return array;
}

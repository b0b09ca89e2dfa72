/** Finding the state behind a property, and properties that are backed by a constructor parameter. */
import type { Memo, State } from "./cell.js";
import { CELL, type Forwarded } from "./parameters.js";

export type Getter = (this: object) => unknown;

/** On a lazy property's getter: gives the state that it keeps for a receiver. */
const STATE: unique symbol = /* @__PURE__ */ Symbol.for("lazyval.state");

type LazyGetter = Getter & { [STATE]?: (receiver: object) => State };

/** The state of something that is not lazy at run time, such as a mock or an ordinary override. */
export const PLAIN: State = { isInitialized: () => true, reset() {} };

export function getterOf(home: object, name: PropertyKey): Getter {
  return Object.getOwnPropertyDescriptor(home, name)!.get!;
}

export function defineGetter(
  home: object,
  name: PropertyKey,
  get: LazyGetter,
  stateOf?: (receiver: object) => State,
): void {
  get[STATE] = stateOf;
  Object.defineProperty(home, name, { get });
}

/** Defines a property that has one value, whichever object reads it. */
export function defineMemo(home: object, name: PropertyKey, memo: Memo): void {
  defineGetter(
    home,
    name,
    () => memo.get(),
    () => memo,
  );
}

export function propertyState(receiver: object, name: PropertyKey): State {
  for (let home: object | null = receiver; home !== null; home = Object.getPrototypeOf(home)) {
    const found = Object.getOwnPropertyDescriptor(home, name);
    if (found) return (found.get as LazyGetter | undefined)?.[STATE]?.(receiver) ?? PLAIN;
  }
  return PLAIN;
}

/** Converts a computed name once, as the language does, so that it can be used again. */
export function key(value: unknown): PropertyKey {
  return Reflect.ownKeys({ [value as PropertyKey]: 0 })[0]!;
}

export function keyFor(description: string): symbol {
  return Symbol(description);
}

/** A hidden property, not a private one: a proxy of the instance has to reach the thunk too. */
export function store(instance: object, slot: symbol, thunk: Forwarded): void {
  Object.defineProperty(instance, slot, { value: thunk });
}

export function parameterProperty(home: object, name: PropertyKey, slot: symbol): void {
  defineGetter(home, name, getterOf(home, name), (receiver) => ({
    isInitialized: () =>
      (receiver as Record<symbol, Forwarded>)[slot]?.[CELL]?.isInitialized() ?? false,
    reset() {
      throw new TypeError(
        `lazyval: cannot reset '${String(name)}': it is a parameter, and its expression is gone.`,
      );
    },
  }));
}

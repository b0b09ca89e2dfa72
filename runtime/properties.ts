/** Defining tagged properties, and finding the state behind one. */
import type { Memo, State } from "./cell.js";

export type Getter = (this: object) => unknown;

/** On a lazy getter, method or function: gives the state that it keeps for a receiver. */
export const STATE: unique symbol = /* @__PURE__ */ Symbol.for("lazyval.state");

export type Stateful = Getter & { [STATE]?: (receiver: object) => State };

/** On a class or prototype: by name, the lazy members that a decorator may have replaced. */
const DECORATED: unique symbol = /* @__PURE__ */ Symbol.for("lazyval.decorated");

/** The state of something that is not lazy at run time, such as a mock or an ordinary override. */
export const PLAIN: State = { isInitialized: () => true, reset() {} };

export function getterOf(home: object, name: PropertyKey): Getter {
  return Object.getOwnPropertyDescriptor(home, name)!.get!;
}

export function defineGetter(
  home: object,
  name: PropertyKey,
  get: Stateful,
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

/** Binds a static getter, so that `this` is the declaring class whichever subclass reads it. */
export function bindGetter(owner: object, name: PropertyKey): void {
  defineGetter(owner, name, getterOf(owner, name).bind(owner));
}

function functionIn(descriptor: PropertyDescriptor | undefined): Stateful | undefined {
  const found: unknown = descriptor?.get ?? descriptor?.value;
  return typeof found === "function" ? (found as Stateful) : undefined;
}

function decoratedIn(home: object): Map<PropertyKey, Stateful | undefined> | undefined {
  return Object.getOwnPropertyDescriptor(home, DECORATED)?.value;
}

/** Lets `memberState` find a lazy member after a decorator has replaced it. */
export function keepState(home: object, name: PropertyKey): void {
  if (!decoratedIn(home)) Object.defineProperty(home, DECORATED, { value: new Map() });
  decoratedIn(home)!.set(name, functionIn(Object.getOwnPropertyDescriptor(home, name)));
}

/** The state of a receiver's property or method. An ordinary override may use `super`, so a reset goes on past it. */
export function memberState(receiver: object, name: PropertyKey): State {
  let isOverridden = false;
  for (let home: object | null = receiver; home !== null; home = Object.getPrototypeOf(home)) {
    const descriptor = Object.getOwnPropertyDescriptor(home, name);
    const own = decoratedIn(home)?.get(name) ?? functionIn(descriptor);
    const state = own?.[STATE]?.(receiver);
    if (state) return isOverridden ? { ...PLAIN, reset: () => state.reset() } : state;
    // A method that the constructor has bound is still the one behind it.
    isOverridden ||= !!descriptor && !own?.name.startsWith("bound ");
  }
  return PLAIN;
}

/** Converts a computed name once, as the language does, so that it can be used again. */
export function key(value: unknown): PropertyKey {
  return Reflect.ownKeys({ [value as PropertyKey]: 0 })[0]!;
}

/**
 * Removes the own properties that a base class has put in front of a subclass's tagged fields. An
 * ordinary field would have overwritten them.
 */
export function reclaim(instance: object, ...names: PropertyKey[]): void {
  for (const name of names) {
    if (Object.hasOwn(instance, name) && !Reflect.deleteProperty(instance, name)) {
      throw new TypeError(
        `lazyval: the tagged field '${String(name)}' is hidden by a property that its base class ` +
          `has made permanent. Rename the field, or remove its tag.`,
      );
    }
  }
}

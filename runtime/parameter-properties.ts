/** Tagged parameter properties. The state is in a hidden property, which a proxy can reach too. */
import type { Memo, Thunk } from "./cell.js";
import { defineGetter, getterOf } from "./properties.js";

/** A closure, so that code which walks or freezes the instance does not reach the state. */
type Reader = (inspect?: true) => unknown;

const IMMERABLE: unique symbol = /* @__PURE__ */ Symbol.for("immer-draftable");

export function cannotReset(name: PropertyKey): never {
  throw new TypeError(
    `lazyval: cannot reset '${String(name)}': it is a parameter, and its expression is gone.`,
  );
}

/** One tagged parameter property of one class. */
export class ParameterProperty {
  readonly slot: symbol;
  /** Set while a constructor runs code that can see the instance before it has the property. */
  isPending = false;

  constructor(
    home: object,
    private readonly name: string,
  ) {
    const slot = (this.slot = Symbol(name));
    defineGetter(home, name, getterOf(home, name), (receiver) => ({
      isInitialized: () => (receiver as Record<symbol, Reader>)[slot]?.(true) === true,
      reset: () => cannotReset(name),
    }));
  }

  /** `given` is the number of the constructor's arguments, if this one is required. */
  keep(instance: object, memo: Memo, given?: number): void {
    this.#store(instance, given, (inspect) => (inspect ? memo.isInitialized() : memo.get()));
  }

  hold(instance: object, thunk: Thunk, given?: number): void {
    this.#store(instance, given, (inspect) => (inspect ? false : thunk()));
  }

  #store(instance: object, given: number | undefined, value: Reader): void {
    this.isPending = false;
    // Some cloning libraries call the constructor bare, and then copy the properties that they can see.
    if (given === 0) return;
    // A class that asks Immer to copy it gets a property that Immer copies.
    const enumerable = IMMERABLE in instance;
    Object.defineProperty(instance, this.slot, { value, enumerable, configurable: true });
  }

  /** The reader for an object that lacks the hidden property. */
  missing(receiver: object): Reader {
    // An own `constructor` marks a prototype, which tools that inspect a class may read.
    if (this.isPending || Object.hasOwn(receiver, "constructor")) {
      return () => undefined;
    }
    throw new TypeError(
      `lazyval: '${this.name}' is a tagged parameter property, and this object was copied or made ` +
        `without that argument, so it lacks the value. Copy it with 'new', or make ` +
        `'${this.name}' an ordinary property that holds lazy(() => …).`,
    );
  }
}

/** A lazy getter or method under standard decorators, which get the function that keeps its value. */
import type { State } from "./cell.js";
import { rename } from "./functions.js";
import { type Getter, STATE, type Stateful } from "./properties.js";
import type { Storage } from "./storage.js";

interface Context {
  readonly kind: string;
  readonly name: PropertyKey;
  readonly static: boolean;
}

export interface LazyDecorator {
  (body: Getter, context: Context): Getter;
  /** Lets `reset` and `isInitialized` see through what the other decorators have made of it. */
  finish(home: object): void;
}

/** The innermost decorator. */
export function lazyDecorator(storage: Storage): LazyDecorator {
  let member: Context;
  let stateOf: (receiver: object) => State;
  // A call without a receiver has no object to keep its result on, so this one stands in.
  const nobody = {};
  let owner = nobody;

  function decorate(body: Getter, context: Context): Getter {
    const { force, state } = storage(function () {
      return body.call(this === nobody ? undefined! : this);
    });
    // A static getter has one value, whichever subclass reads it.
    const isShared = context.static && context.kind === "getter";
    const keeperOf = (receiver: object | undefined): object =>
      isShared && owner !== nobody ? owner : (receiver ?? owner);
    const { keeping } = {
      keeping(this: object): unknown {
        return force(keeperOf(this));
      },
    };
    rename(keeping, body.name);
    [member, stateOf] = [context, (receiver) => state(keeperOf(receiver))];
    return keeping;
  }

  function finish(home: object): void {
    if (member.static) owner = home;
    const { get, value = get } = Object.getOwnPropertyDescriptor(home, member.name)!;
    Reflect.set(value as Stateful, STATE, stateOf);
  }

  return Object.assign(decorate, { finish });
}

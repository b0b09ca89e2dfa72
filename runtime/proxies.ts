/** The `proxySafe` option: a proxy finds the object behind it, and uses that object's state. */
import type { Storage } from "./storage.js";

const ANCHOR: unique symbol = /* @__PURE__ */ Symbol.for("lazyval.anchor");

/** Holds a function, because reactive proxies wrap the objects that they hand out. */
export function anchor(target: object): void {
  if (!Object.hasOwn(target, ANCHOR)) {
    // Configurable, because MobX redefines every own property.
    Reflect.defineProperty(target, ANCHOR, { value: () => target, configurable: true });
  }
}

function targetOf(receiver: object): object {
  const found = Object.getOwnPropertyDescriptor(receiver, ANCHOR)?.value as
    (() => object) | undefined;
  return found ? found() : receiver;
}

export function shared(storage: Storage): Storage {
  return (initialize) => {
    const { force, state } = storage(initialize);
    return {
      force: (receiver) => force(targetOf(receiver)),
      state: (receiver) => state(targetOf(receiver)),
    };
  };
}

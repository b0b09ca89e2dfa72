/**
 * Tagged members of object literals. Each is first an ordinary property that holds a stand-in, so
 * that order, spreads and overriding work as written on every target; `object` then makes it real.
 */
import { lazyConst, type Thunk } from "./cell.js";
import { lazyField } from "./fields.js";
import { type Direct, mark, type Pattern } from "./marks.js";
import { defineGetter, defineMemo } from "./properties.js";
import type { Storage } from "./storage.js";

type Install = (literal: object, key: PropertyKey) => void;

class StandIn {
  readonly #install: Install;

  constructor(install: Install) {
    this.#install = install;
  }

  static install(literal: object, key: PropertyKey): void {
    const value: unknown = Object.getOwnPropertyDescriptor(literal, key)!.value;
    if (#install in Object(value)) (value as StandIn).#install(literal, key);
  }
}

export function object<T extends object>(literal: T, prepare?: (literal: T) => void): T {
  for (const key of Reflect.ownKeys(literal)) StandIn.install(literal, key);
  prepare?.(literal);
  return literal;
}

export function lazyValue(name: string, thunk: Thunk, make = lazyConst): StandIn {
  return new StandIn((literal, key) => defineMemo(literal, key, make(name, thunk)));
}

export function byNameValue(thunk: Thunk): StandIn {
  return new StandIn((literal, key) => defineGetter(literal, key, thunk));
}

/** `home` is a literal that holds just the getter. */
export function lazyGetter(home: object, storage: Storage): StandIn {
  return new StandIn((literal, key) => {
    move(home, literal, key);
    lazyField(literal, key, storage);
  });
}

/** `home` is a literal that holds just the method. */
export function method(home: object, pattern: Pattern, direct?: Direct): StandIn {
  return new StandIn((literal, key) => mark(move(home, literal, key).value, pattern, direct));
}

/** `super` in the member still starts from `home`, so that is made to follow the literal's prototype. */
function move(home: object, literal: object, key: PropertyKey): PropertyDescriptor {
  const member = Object.getOwnPropertyDescriptor(home, key)!;
  const parent = (): object => Object.getPrototypeOf(literal);
  const relay: ProxyHandler<object> = {
    get: (_, name, receiver) => Reflect.get(parent(), name, receiver),
    set: (_, name, value, receiver) => Reflect.set(parent(), name, value, receiver),
  };
  Object.setPrototypeOf(home, new Proxy({}, relay));
  Object.defineProperty(literal, key, member);
  return member;
}

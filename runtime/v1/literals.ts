/**
 * Tagged members of object literals. Each is first an ordinary property that holds a stand-in, so
 * that order, spreads and overriding work as written on every target; `object` then makes it real.
 */
import { lazyConst, type Thunk } from "../cell.js";
import { move } from "../literals.js";
import { lazyField } from "./fields.js";
import { lazyMethod, ownMethod } from "./functions.js";
import { defineLazyGetter, getterOver } from "./plain-literals.js";
import { type Direct, mark } from "./marks.js";
import { type Pattern } from "../marks.js";
import { defineOwnGetter } from "./properties.js";
import { type Getter } from "../properties.js";
import type { Storage } from "./storage.js";

type Install = (literal: object, key: PropertyKey, get: Getter) => void;

class StandIn {
  readonly #install: Install;
  readonly #get: Getter | undefined;

  /** `get` is handed to `install`, which spares the usual members a closure for each literal. */
  constructor(install: Install, get?: Getter) {
    this.#install = install;
    this.#get = get;
  }

  static install(literal: object, key: PropertyKey, value: unknown): void {
    if (typeof value === "object" && value !== null && #install in value) {
      value.#install(literal, key, value.#get!);
    }
  }
}

export function object<T extends object>(literal: T, prepare?: (literal: T) => void): T {
  for (const key of Reflect.ownKeys(literal)) {
    StandIn.install(literal, key, Object.getOwnPropertyDescriptor(literal, key)!.value);
  }
  prepare?.(literal);
  return literal;
}

/** The same for a literal in which only these keys can hold stand-ins. */
export function properties<T extends object>(literal: T, ...keys: (keyof T)[]): T {
  for (const key of keys) StandIn.install(literal, key, literal[key]);
  return literal;
}

export function lazyValue(name: string, thunk: Thunk, make = lazyConst): StandIn {
  return new StandIn(defineOwnGetter, getterOver(make(name, thunk)));
}

export function byNameValue(thunk: Thunk): StandIn {
  return new StandIn(defineOwnGetter, thunk);
}

export function lazyAccessor(name: string, compute: Getter, make = lazyConst): StandIn {
  return new StandIn((literal, key) => defineLazyGetter(literal, key, name, compute, make));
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

/** `home` is a literal that holds just the method. With `storage`, proxies share its value. */
export function literalMethod(
  home: object,
  usesSuper: boolean,
  name: string,
  make = lazyConst,
  storage?: Storage,
): StandIn {
  return new StandIn((literal, key) => {
    if (usesSuper) move(home, literal, key);
    else {
      (literal as Record<PropertyKey, unknown>)[key] = (home as Record<PropertyKey, unknown>)[key];
    }
    if (storage) lazyMethod(literal, key, storage);
    else ownMethod(literal, key, name, make);
  });
}

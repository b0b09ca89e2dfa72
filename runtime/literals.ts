/**
 * Tagged members of object literals. Each is first an ordinary property that holds a stand-in, so
 * that order, spreads and overriding work as written on every target. `object` then makes it real.
 */
import { type Cell, lazyConst, type MakeCell, type Thunk } from "./cell.js";
import { rename } from "./functions.js";
import { mark, type Pattern } from "./marks.js";
import { defineGetter, defineMemo, type Getter, STATE, type Stateful } from "./properties.js";

type Install = (literal: object, key: PropertyKey) => void;

class StandIn {
  readonly #install: Install;

  constructor(install: Install) {
    this.#install = install;
  }

  static install(literal: object, key: PropertyKey): void {
    const { value } = Object.getOwnPropertyDescriptor(literal, key)!;
    if (typeof value === "object" && value !== null && #install in value) {
      value.#install(literal, key);
    }
  }
}

/** `anchor` is given under `proxySafe`. */
export function object<T extends object>(literal: T, anchor?: (literal: T) => void): T {
  for (const key of Reflect.ownKeys(literal)) StandIn.install(literal, key);
  anchor?.(literal);
  return literal;
}

export function lazyProperty(name: string, thunk: Thunk, make = lazyConst): StandIn {
  return new StandIn((literal, key) => defineMemo(literal, key, make(name, thunk)));
}

export function byNameProperty(thunk: Thunk): StandIn {
  return new StandIn((literal, key) => defineGetter(literal, key, thunk));
}

interface MemberOptions {
  readonly make?: MakeCell;
  readonly targetOf?: (receiver: object) => object;
  readonly usesSuper?: boolean;
}

/** A lazy getter or method, which keeps a value for each receiver. `home` is a literal that holds just it. */
export function lazyMember(name: string, home: object, options: MemberOptions = {}): StandIn {
  const { make = lazyConst, targetOf, usesSuper } = options;
  return new StandIn((literal, key) => {
    const member = usesSuper
      ? move(home, literal, key)
      : Object.getOwnPropertyDescriptor(home, key)!;
    const body = (member.get ?? member.value) as Getter;
    const own = make(name, body.bind(literal));
    let others: WeakMap<object, Cell> | undefined;
    const cellOf = (receiver: object | undefined): Cell => {
      if (receiver == null || receiver === literal) return own;
      const self = targetOf?.(receiver) ?? receiver;
      if (self === literal) return own;
      others ??= new WeakMap();
      if (!others.has(self)) others.set(self, make(name, body.bind(self)));
      return others.get(self)!;
    };
    const { keeping }: { keeping: Stateful } = {
      keeping() {
        return cellOf(this).get();
      },
    };
    keeping[STATE] = cellOf;
    Object.defineProperty(
      literal,
      key,
      member.get ? { get: keeping } : { value: rename(keeping, body.name) },
    );
  });
}

/** A method that has tagged parameters and uses `super`. `home` is a literal that holds just it. */
export function superMethod(home: object, pattern: Pattern, isDirect?: boolean): StandIn {
  return new StandIn((literal, key) => mark(move(home, literal, key).value, pattern, isDirect));
}

/** `super` in the member still starts from `home`, so that is made to follow the literal's prototype. */
export function move(home: object, literal: object, key: PropertyKey): PropertyDescriptor {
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

/**
 * Tagged members of a literal in which nothing can override them. Each first holds its own function:
 * in the literal itself, or in `holder` if it has been taken from the literal's end.
 */
import { type Cell, lazyConst, type MakeCell, type Thunk } from "../cell.js";
import { defineOwnGetter, ownGetterOf } from "./properties.js";
import { type Getter, STATE, type Stateful } from "../properties.js";
import { homeFirst } from "./storage.js";

type Literal = Record<string, Thunk>;

export function lazyAt(literal: Literal, key: string, name: string, make?: MakeCell): object {
  return lazyLast(literal, literal, key, name, make);
}

export function lazyLast(
  literal: object,
  holder: Literal,
  key: string,
  name: string,
  make = lazyConst,
): object {
  defineOwnGetter(literal, key, getterOver(make(name, holder[key]!)));
  return literal;
}

/** For a literal that has the getter already. */
export function lazyIn(literal: object, key: string, cell: Cell): object {
  (ownGetterOf(literal, key) as Stateful)[STATE] = () => cell;
  return literal;
}

export function byNameAt(literal: Literal, key: string): object {
  return byNameLast(literal, literal, key);
}

export function byNameLast(literal: object, holder: Literal, key: string): object {
  defineOwnGetter(literal, key, holder[key]!);
  return literal;
}

export function lazyGetterAt(literal: Literal, key: string, name: string, make?: MakeCell): object {
  return lazyGetterLast(literal, literal, key, name, make);
}

export function lazyGetterLast(
  literal: object,
  holder: Literal,
  key: string,
  name: string,
  make = lazyConst,
): object {
  defineLazyGetter(literal, key, name, holder[key]!, make);
  return literal;
}

export function getterOver(cell: Cell): Getter {
  const get: Stateful = () => cell.get();
  get[STATE] = () => cell;
  return get;
}

/** For a getter that uses no `super`. Only receivers other than the literal need a table. */
export function defineLazyGetter(
  literal: object,
  key: PropertyKey,
  name: string,
  compute: Getter,
  make: MakeCell,
): void {
  const own = make(name, compute.bind(literal));
  const stateOf = homeFirst(literal, own, compute, make);
  const get = function (this: object): unknown {
    return (this === literal ? own : stateOf(this)).get();
  };
  defineOwnGetter(literal, key, get, stateOf);
}

/** Lazy class members. Each is compiled to a getter that computes; here it is made to keep. */
import { lazyConst } from "../cell.js";
import { defineGetter, defineMemo, type Getter, getterOf } from "../properties.js";
import { type Field, slowPathOnly, type Storage } from "./storage.js";

/** `fastPath` makes the new getter from the slow path: only code in the class can test its bitmap. */
export function lazyField(
  home: object,
  key: PropertyKey,
  storage: Storage,
  fastPath = slowPathOnly,
): void {
  const field = storage(getterOf(home, key));
  defineGetter(home, key, fastPath(field.force), field.state);
}

/** A `#private` getter cannot be replaced, so its field is kept on the method that computes it. */
export function privateField(
  initialize: Getter & { field?: Field },
  storage: () => Storage,
): Field {
  return (initialize.field ??= storage()(initialize));
}

export function lazyStatic(owner: object, key: PropertyKey, name: string, make = lazyConst): void {
  defineMemo(owner, key, make(name, getterOf(owner, key).bind(owner)));
}

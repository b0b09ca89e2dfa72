/** Lazy methods, which format 1 replaces by functions that keep their result. */
import { type Cell, lazyConst, type Thunk } from "../cell.js";
import { rename } from "../functions.js";
import { type Getter, STATE, type Stateful } from "../properties.js";
import { homeFirst, slowPathOnly, type Storage } from "./storage.js";

/** `body` belongs to the call that is under way, with its `this`. */
export function compute(cell: Cell, body: Thunk): unknown {
  return cell.getWith(body);
}

/** `fastPath` makes the new method from the slow path: only code in the class can test its bitmap. */
export function lazyMethod(
  home: object,
  key: PropertyKey,
  storage: Storage,
  fastPath = slowPathOnly,
): void {
  const descriptor = Object.getOwnPropertyDescriptor(home, key)!;
  const body = descriptor.value as Getter;
  // A call without a receiver has no object to keep its result on, so this one stands in.
  const nobody = {};
  const bare = storage(body.bind(undefined!));
  const { force, state } = storage(body);
  const method = fastPath((receiver) => (receiver == null ? bare.force(nobody) : force(receiver)));
  // V8 stops treating an overwritten method as a constant. One that replaces an accessor is new to it.
  Reflect.defineProperty(home, key, { get: undefined! });
  Object.defineProperty(home, key, { ...descriptor, value: standIn(method, body, state) });
}

/** The method of a class or a literal, which is mostly called on that very object. */
export function ownMethod(home: object, key: PropertyKey, name: string, make = lazyConst): void {
  const body = Object.getOwnPropertyDescriptor(home, key)!.value as Getter;
  const own = make(name, body.bind(home));
  const stateOf = homeFirst(home, own, body, make);
  const { [body.name]: method } = {
    [body.name](this: object): unknown {
      // Reading the cell here, and not through `get`, saves a sixth of a later call.
      return this === home && own.ready === true ? own.value : stateOf(this).get();
    },
  };
  (home as Record<PropertyKey, Stateful>)[key] = standIn(method!, body, stateOf);
}

/** Makes `method` fit to take the place of `body`. */
function standIn(method: Stateful, body: Getter, stateOf: Stateful[typeof STATE]): Stateful {
  if (method.name !== body.name) rename(method, body.name);
  method[STATE] = stateOf;
  return method;
}

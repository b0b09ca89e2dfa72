/** Lazy functions. Each stays an ordinary function, which keeps what its body first returns. */
import { type Cell, lazyConst, type Memo, type State } from "./cell.js";
import { STATE, type Stateful } from "./properties.js";

const UNCALLED: State = { isInitialized: () => false, reset() {} };

/** The cells of the functions that were frozen before their first call. */
const ofFrozen = /* @__PURE__ */ new WeakMap<object, Memo>();

/** The cell of a function declaration. It is made at the first call, so an unused function costs nothing. */
export function functionCell(owner: object, name: string, make = lazyConst): Cell {
  const cell = make(name, undefined as never);
  if (!Reflect.defineProperty(owner, STATE, { value: () => cell })) ofFrozen.set(owner, cell);
  return cell;
}

export function functionState(owner: Stateful): State {
  return owner[STATE]?.(owner) ?? ofFrozen.get(owner) ?? UNCALLED;
}

/** Gives a function that had to be named the name that it would have had. */
export function rename<F extends object>(owner: F, name: string): F {
  return Object.defineProperty(owner, "name", { value: name });
}

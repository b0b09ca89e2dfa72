/** Where a lazy member keeps its state for each object: in the object's bitmap, or in a side table. */
import { type Cell, lazyConst, type MakeCell, type Memo, type State } from "../cell.js";
import { cycle, unwind } from "../cycle.js";
import type { Getter } from "../properties.js";

/** One lazy member of one class. */
export interface Field {
  force(receiver: object): unknown;
  state(receiver: object): State;
}

export type Storage = (initialize: Getter) => Field;

/** The getter or method of a member that has no bit to test. */
export const slowPathOnly = (force: Field["force"]): Getter =>
  function () {
    return force(this);
  };

/** Keeps state beside the objects, which works for any receiver and leaves no trace on it. */
export function sideTable(name: string, make = lazyConst): Storage {
  return (initialize) => {
    const cells = new WeakMap<object, Memo>();
    const state = (receiver: object): Memo =>
      cells.get(receiver) ?? add(cells, receiver, make(name, initialize.bind(receiver)));
    return { state, force: (receiver) => state(receiver).get() };
  };
}

/** For a member that is mostly read on `home`, which has the cell `own`. Other receivers get a table. */
export function homeFirst(
  home: object,
  own: Cell,
  initialize: Getter,
  make: MakeCell,
): (receiver: object | undefined) => Memo {
  let others: Field | undefined;
  return (receiver) =>
    receiver === home || receiver == null
      ? own
      : ((others ??= sideTable(own.name, make)(initialize)).state(receiver) as Memo);
}

function add(cells: WeakMap<object, Memo>, receiver: object, cell: Memo): Memo {
  cells.set(receiver, cell);
  return cell;
}

/**
 * Double-checked initialization, as in Scala. The three functions reach the class's private bitmap
 * word and the field's slot; `bits` is negative for a receiver that lacks them.
 */
export function bitmap(
  name: string,
  bit: number,
  bits: (receiver: object) => number,
  load: (receiver: object) => unknown,
  save: (receiver: object, bits: number, value: unknown) => void,
): Storage {
  return (initialize) => {
    // Receivers without a bitmap. One that its base constructor read stays here after it gains one.
    let others: WeakMap<object, Memo> | undefined;
    const outside = (receiver: object): Memo | undefined =>
      others?.get(receiver) ??
      (bits(receiver) < 0
        ? add((others ??= new WeakMap()), receiver, lazyConst(name, initialize.bind(receiver)))
        : undefined);

    const force = (receiver: object): unknown => {
      const word = bits(receiver);
      const cell = (word < 0 || others) && outside(receiver);
      if (cell) return cell.get();
      if (word & bit) return load(receiver);
      // While the bit is clear, the slot says whether the initializer is running.
      if (load(receiver) === true) throw cycle(name, receiver, force);
      save(receiver, word, true);
      let value: unknown;
      try {
        value = initialize.call(receiver);
      } catch (error) {
        save(receiver, bits(receiver), undefined);
        throw unwind(error, name, receiver, force);
      }
      // Read again: the initializer may have set other bits of the word.
      save(receiver, bits(receiver) | bit, value);
      return value;
    };

    const state = (receiver: object): State =>
      outside(receiver) ?? {
        isInitialized: () => (bits(receiver) & bit) !== 0,
        reset() {
          if (bits(receiver) & bit) save(receiver, bits(receiver) & ~bit, undefined);
        },
      };

    return { force, state };
  };
}

/**
 * Keeps the cell of a field with options in a private slot. `load` gives null for a receiver that
 * lacks the slot, whose cell is kept beside it.
 */
export function cellSlot(
  name: string,
  make: MakeCell,
  load: (receiver: object) => Memo | null | undefined,
  save: (receiver: object, cell: Memo) => void,
): Storage {
  return (initialize) => {
    let others: WeakMap<object, Memo> | undefined;
    const state = (receiver: object): Memo => {
      const own = load(receiver);
      if (own) return own;
      const cell = others?.get(receiver) ?? make(name, initialize.bind(receiver));
      if (own === null) return add((others ??= new WeakMap()), receiver, cell);
      save(receiver, cell);
      return cell;
    };
    return { state, force: (receiver) => state(receiver).get() };
  };
}

/** The callee's side of the calling convention: turns an argument, be it a thunk, a box or a value, into its state. */
import { Box } from "./box.js";
import { Cell, type MakeCell, type Memo, type Options, type Thunk } from "./cell.js";
import { thunks } from "./marks.js";

/** A thunk that reads a lazy parameter says so, and the next parameter shares its cell. */
export const CELL: unique symbol = /* @__PURE__ */ Symbol.for("lazyval.cell");

export interface ParameterMemo extends Memo {
  readonly options?: Options;
  forwarded?: Thunk;
}

export type Forwarded = Thunk & { [CELL]?: ParameterMemo };

export class ParameterCell extends Cell {
  override keep(value: unknown): unknown {
    this.thunk = undefined;
    return super.keep(value);
  }
}

/** Undefined for a value. `mode` is what followed the arguments. A direct call leaves out some as `undefined`. */
export function thunkIn(argument: unknown, mode: unknown): Forwarded | undefined {
  return mode === thunks() ? (argument as Thunk | undefined) : Box.open(argument);
}

/** The state of a `@byName` parameter. */
export function byName(argument: unknown, mode?: unknown): Thunk {
  return thunkIn(argument, mode) ?? constant(argument);
}

function constant(value: unknown): Thunk {
  return () => value;
}

/** The state of a `@lazy` parameter. `make` is for a tag with options. */
export function lazyParameter(
  name: string,
  argument: unknown,
  mode?: unknown,
  make?: MakeCell,
): ParameterMemo {
  const thunk = thunkIn(argument, mode);
  if (!thunk) {
    // A plain value has no expression to run again, so options change nothing.
    const cell = new ParameterCell(name, undefined);
    cell.keep(argument);
    return cell;
  }
  const shared = thunk[CELL];
  const [theirs, ours] = [shared?.options, make?.options];
  if (shared && theirs?.retry === ours?.retry && theirs?.weak === ours?.weak) return shared;
  return make ? make(name, thunk, false) : new ParameterCell(name, thunk);
}

/** The thunk by which a lazy parameter is passed on. */
export function forward(cell: ParameterMemo): Forwarded {
  if (cell.forwarded) return cell.forwarded;
  const thunk: Forwarded = () => cell.get();
  thunk[CELL] = cell;
  return (cell.forwarded = thunk);
}

class Settled {
  readonly #state: unknown;

  constructor(state: unknown) {
    this.#state = state;
  }

  get state(): unknown {
    return this.#state;
  }

  static is(value: unknown): value is Settled {
    return #state in Object(value);
  }
}

/** Makes a parameter's state once, for a function whose parameter list reads it before the body can. */
export function settle(argument: unknown, make: () => unknown): { readonly state: unknown } {
  return Settled.is(argument) ? argument : new Settled(make());
}

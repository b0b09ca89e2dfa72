/** The callee's side of the calling convention: turns an argument, boxed or plain, into its state. */
import { Box } from "./box.js";
import { Cell, type Memo, type Thunk } from "./cell.js";
import { unwind } from "./cycle.js";
import { OptionCell, type Options } from "./options.js";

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

class ElementCell extends ParameterCell {
  constructor(
    name: string,
    thunk: Thunk,
    private readonly index: number,
  ) {
    super(name, thunk);
  }

  override label(): string {
    return `${this.name}[${this.index}]`;
  }
}

/** Evaluates a `@lazy` parameter that has no cell. It cannot start a cycle, but can be a link in one. */
export function force(name: string, thunk: Thunk | undefined): unknown {
  try {
    return thunk?.();
  } catch (error) {
    throw unwind(error, name);
  }
}

export function byNameParameter(argument: unknown): Thunk {
  return Box.open(argument) ?? (() => argument);
}

/** The state of a `@lazy` parameter, or of the element `index` of one, that was given a thunk. */
export function lazyThunk(name: string, thunk: Forwarded, index?: number): ParameterMemo {
  const shared = thunk[CELL];
  if (shared && !shared.options) return shared;
  return index === undefined ? new ParameterCell(name, thunk) : new ElementCell(name, thunk, index);
}

export function lazyParameter(name: string, argument: unknown): ParameterMemo {
  const thunk = Box.open(argument);
  if (thunk) return lazyThunk(name, thunk);
  const cell = new ParameterCell(name, undefined);
  cell.keep(argument);
  return cell;
}

export function optionParameter(options: Options): typeof lazyParameter {
  return (name, argument) => {
    const thunk: Forwarded | undefined = Box.open(argument);
    // A plain value has no expression to run again, so the options change nothing.
    if (!thunk) return lazyParameter(name, argument);
    const shared = thunk[CELL];
    const same = shared?.options?.retry === options.retry && shared?.options?.weak === options.weak;
    return shared && same ? shared : new OptionCell(name, thunk, options, false);
  };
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

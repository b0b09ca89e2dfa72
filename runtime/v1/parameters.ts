/** The state of a parameter, where format 1 has told a direct call from others itself. */
import type { Options, Thunk } from "../cell.js";
import { unwind } from "../cycle.js";
import { withOptions } from "../options.js";
import {
  CELL,
  type Forwarded,
  lazyParameter,
  ParameterCell,
  type ParameterMemo,
} from "../parameters.js";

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

/** The state of a `@lazy` parameter, or of the element `index` of one, that was given a thunk. */
export function lazyThunk(name: string, thunk: Forwarded, index?: number): ParameterMemo {
  const shared = thunk[CELL];
  if (shared && !shared.options) return shared;
  return index === undefined ? new ParameterCell(name, thunk) : new ElementCell(name, thunk, index);
}

export function optionParameter(
  options: Options,
): (name: string, argument: unknown) => ParameterMemo {
  return (name, argument) => lazyParameter(name, argument, undefined, withOptions(options));
}

/** Makes the state of a tagged rest parameter from a picker, from bare thunks, or from boxes and values. */
import { box } from "../box.js";
import type { Thunk } from "../cell.js";
import { marker } from "./direct.js";
import {
  byName as byNameParameter,
  forward,
  lazyParameter,
  type ParameterMemo,
} from "../parameters.js";
import { lazyThunk } from "./parameters.js";
import { type Picks, pickThunks } from "./picks.js";

/** The thunks of a direct call. */
function bareThunks(args: readonly unknown[]): Thunk[] | undefined {
  if (args[0] !== marker()) return undefined;
  return typeof args[1] === "number" ? pickThunks(args as Picks) : (args.slice(1) as Thunk[]);
}

/** The state of a `@byName` rest parameter. */
export function picksOf(args: readonly unknown[]): Picks {
  const thunks = bareThunks(args) ?? args.map(byNameParameter);
  const thunkAt = (index: number): Thunk => thunks[index]!;
  return [marker(), thunks.length, (index) => thunkAt(index)(), thunkAt];
}

/** The state of a `@lazy` rest parameter. `make` is for a tag with options. */
export function lazyPicksOf(name: string, args: unknown[], make?: typeof lazyParameter): Picks {
  const thunks = bareThunks(args);
  const cells = Array<ParameterMemo>((thunks ?? args).length);
  for (let index = 0; index < cells.length; index++) {
    cells[index] =
      thunks && !make
        ? lazyThunk(name, thunks[index]!, index)
        : (make ?? lazyParameter)(`${name}[${index}]`, thunks ? box(thunks[index]!) : args[index]);
  }
  return [
    marker(),
    cells.length,
    (index) => cells[index]!.get(),
    (index) => forward(cells[index]!),
  ];
}

/** Thunks for the values that are spread into a deferred rest parameter. */
export function thunksOf(values: Iterable<unknown>): Thunk[] {
  return [...values].map((value) => () => value);
}

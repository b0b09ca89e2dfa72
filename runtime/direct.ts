/** Stands in for a callee that does not take the bare thunks of a direct call. */
import { type Callable, defer } from "./calls.js";
import type { Thunk } from "./cell.js";
import { defers, markOf, type Pattern, thunks } from "./marks.js";

/**
 * Takes a direct call of `pattern`, and gives `callee` boxes or values. `count` is the number of
 * arguments that were written, if some were left out.
 */
export function adapt(callee: Callable, pattern: Pattern, count?: number): Callable {
  function adapter(this: unknown, ...direct: unknown[]): unknown {
    const args = unpack(callee, pattern, count, direct);
    return new.target ? Reflect.construct(callee, args) : Reflect.apply(callee, this, args);
  }
  adapter.$call = Function.prototype.call;
  return adapter;
}

export function unpack(
  callee: unknown,
  pattern: Pattern,
  count: number | undefined,
  direct: unknown[],
): unknown[] {
  return direct
    .filter((argument) => argument !== thunks())
    .slice(0, count)
    .map((argument, position) =>
      defers(pattern, position) ? defer(callee, position, argument as Thunk) : argument,
    );
}

/** Runs a thunk at once unless `callee` defers it, because the arguments after it have effects. */
export function inTurn(thunk: Thunk, callee: unknown, position: number): Thunk {
  const found = markOf(callee);
  if (found && defers(found.pattern, position)) return thunk;
  const value = thunk();
  return () => value;
}

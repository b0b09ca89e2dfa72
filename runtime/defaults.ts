/**
 * Defaults of tagged parameters. Forwarding a parameter through a function that has a default adds a
 * link each time, so the links are walked in a loop, not by recursion.
 */
import { Box } from "./box.js";
import type { Thunk } from "./cell.js";
import { CELL, type Forwarded, ParameterCell, thunkIn } from "./parameters.js";

interface Link extends Forwarded {
  source?: Link;
  fallback?: Thunk;
}

/** An argument that gives `fallback()` whenever `argument` is, or evaluates to, undefined. */
export function withDefault(argument: unknown, fallback: Thunk, mode?: unknown): unknown {
  const source = thunkIn(argument, mode);
  if (!source) return argument === undefined ? new Box(fallback) : argument;
  const link: Link = () => evaluate(link);
  link.source = source;
  link.fallback = fallback;
  return new Box(link);
}

function evaluate(top: Link): unknown {
  const above: (Thunk | ParameterCell)[] = [];
  let link = top;
  for (;;) {
    const cell = link[CELL];
    if (link.source) {
      above.push(link.fallback!);
      link = link.source;
    } else if (cell instanceof ParameterCell && !cell.running && (cell.thunk as Link)?.source) {
      above.push(cell);
      link = cell.thunk!;
    } else break;
  }
  let value = link();
  for (const step of above.reverse()) {
    if (step instanceof ParameterCell) value = step.ready ? step.value : step.keep(value);
    else if (value === undefined) value = step();
  }
  return value;
}

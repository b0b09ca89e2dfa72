/** Tagged exports, under the names and in the order of arguments of format 1. */
import type { Memo, State, Thunk } from "../cell.js";
import { type Export, placeholder, read } from "../exports.js";

export function lazyExport(name: string, cell: State & Partial<Memo>, get?: Thunk): object {
  return get ? placeholder(name, get, cell) : placeholder(name, cell as Memo);
}

export function readAt(site: { last?: Export }, value: unknown): unknown {
  return read(value, site);
}

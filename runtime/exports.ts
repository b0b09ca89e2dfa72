/**
 * Tagged exports. ESM cannot export a getter, so a module exports a placeholder that readers open.
 * Where the exports are an ordinary object, as in CommonJS, a getter then takes its place.
 */
import type { Memo, State, Thunk } from "./cell.js";
import { defineMemo, PLAIN } from "./properties.js";

const EXPORT: unique symbol = /* @__PURE__ */ Symbol.for("lazyval.export");

/** What React Refresh, Jest and module interop ask of every export, without meaning to use it. */
const PROBES: readonly PropertyKey[] = [
  "prototype",
  "displayName",
  "$$typeof",
  "_isMockFunction",
  "__esModule",
];

export interface Export extends Memo {
  readonly placeholder: object;
}

/**
 * `source` is a cell, or the thunk of a `@byName` constant. For one name of a lazy pattern it is a
 * thunk, and `state` is the cell of the whole.
 */
export function placeholder(name: string, source: Memo | Thunk, state?: State): object {
  const cell = typeof source === "function" ? (state ?? PLAIN) : source;
  const refuse = (): never => {
    throw new TypeError(
      `lazyval: '${name}' is a tagged export, and the code that uses it was not compiled by lazyval ` +
        `(or reached it through an untyped import). Compile that code too, or export a lazy() value.`,
    );
  };
  const traps: Record<string, unknown> = {};
  for (const trap of Object.getOwnPropertyNames(Reflect)) traps[trap] = refuse;
  const label = `lazyval placeholder for ${name}`;
  traps.get = (_: object, key: PropertyKey): unknown => {
    if (key === EXPORT) return found;
    if (key === "name") return label;
    // Mocking tools ask every export for its kind, and leave one of an unknown kind in place.
    if (key === Symbol.toStringTag) return "LazyExport";
    return PROBES.includes(key) ? undefined : refuse();
  };
  // A function, so that calls and `new` reach their traps; named, for `console.log`.
  const found: Export = {
    placeholder: new Proxy({ [label]: function () {} }[label]!, traps),
    get: typeof source === "function" ? source : () => source.get(),
    isInitialized: () => cell.isInitialized(),
    reset: () => cell.reset(),
  };
  return found.placeholder;
}

export function exportOf(value: unknown): Export | undefined {
  if (typeof value !== "function") return undefined;
  const found = (value as { [EXPORT]?: Export })[EXPORT];
  return found?.placeholder === value ? found : undefined;
}

/**
 * The value behind a placeholder. Anything else, such as a mock, is its own value. `site` notes the
 * last placeholder, which spares the next read the proxy's trap.
 */
export function read(value: unknown, site?: { last?: Export }): unknown {
  const last = site?.last;
  if (last !== undefined && last.placeholder === value) return last.get();
  const found = exportOf(value);
  if (found && site) site.last = found;
  return found ? found.get() : value;
}

/** Turns the placeholders of a TypeScript namespace into getters, which an object can have. */
export function expose(namespace: Record<string, unknown>, ...names: string[]): void {
  for (const name of names) defineMemo(namespace, name, exportOf(namespace[name])!);
}

const INSPECTION: unique symbol = /* @__PURE__ */ Symbol.for("lazyval.inspection");

/** On the global object, since an export and its reader may use different copies of the runtime. */
const host = globalThis as { [INSPECTION]?: { isOn: boolean } };

/** Reads an export without running it: for that time, its getter gives the placeholder. */
export function inspect(readExport: () => unknown): unknown {
  const inspection = host[INSPECTION];
  if (!inspection || inspection.isOn) return readExport();
  inspection.isOn = true;
  try {
    return readExport();
  } finally {
    inspection.isOn = false;
  }
}

/** Turns a module's placeholders into getters. Returns its exports, or a copy if they cannot be changed. */
export function exportGetters(given: Record<string, unknown>, ...names: string[]): object {
  if (!host[INSPECTION]) Object.defineProperty(host, INSPECTION, { value: { isOn: false } });
  const inspection = host[INSPECTION]!;
  const descriptors = Object.getOwnPropertyDescriptors(given);
  const exports = names.every((name) => descriptors[name]?.configurable) ? given : {};
  for (const name of names) {
    let current = inspect(() => given[name]);
    const found = exportOf(current);
    if (!found) continue;
    descriptors[name] = {
      get: () => (inspection.isOn || current !== found.placeholder ? current : found.get()),
      set: (mock) => (current = mock),
      enumerable: true,
      configurable: true,
    };
  }
  return Object.defineProperties(exports, descriptors);
}

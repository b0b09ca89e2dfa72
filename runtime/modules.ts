/** The module objects that compiled code obtains. Each is a view that gives values for placeholders. */
import type { State } from "./cell.js";
import { exportOf, inspect, read } from "./exports.js";
import { PLAIN } from "./properties.js";

type Module = Record<PropertyKey, unknown>;

/** By module, what stands for it: its view, or itself if it is known to need none. */
const views = /* @__PURE__ */ new WeakMap<object, Module>();

/** On a view: the module behind it. Shared between copies of the runtime. */
const MODULE: unique symbol = /* @__PURE__ */ Symbol.for("lazyval.module");

const isObject = (value: unknown): value is Module => typeof value === "object" && value !== null;

/** For a module that has tagged exports. `nested` are the paths to those that it exports whole. */
export function moduleView(module: unknown, ...nested: readonly string[][]): unknown {
  if (!isObject(module) || MODULE in module) return module;
  for (const path of nested) {
    moduleView(path.reduce<unknown>((outer, key) => (outer as Module)?.[key], module));
  }
  const known = views.get(module);
  if (known && known !== module) return known;
  const view = createView(module);
  views.set(module, view);
  return view;
}

/** For what `import()` gave, when the compiler could not tell which module that is. */
export function imported(module: unknown): unknown {
  const name = isObject(module) && !views.has(module) && snapshotIn(module);
  if (!name) return searched(module);
  throw new Error(
    `lazyval: '${name}' is a tagged constant of CommonJS, which import() has read too early and only once. ` +
      `Load the module with require(), or export a function.`,
  );
}

/** A tagged constant whose getter Node has run, to make this namespace of a CommonJS module. */
function snapshotIn(module: Module): string | undefined {
  if (peek(module, Symbol.toStringTag) !== "Module") return undefined;
  const exports =
    Object.getOwnPropertyNames(module).includes("__esModule") && peek(module, "default");
  if (!isObject(exports)) return undefined;
  return namesOf(module).find(
    (key) => key !== "default" && exportOf(peek(exports, key)) && !exportOf(peek(module, key)),
  );
}

function searched(module: unknown): unknown {
  if (!isObject(module) || MODULE in module) return module;
  const known = views.get(module);
  if (known) return known;
  views.set(module, module);
  return namesOf(module).some((key) => isOpened(module, key)) ? moduleView(module) : module;
}

/** For a value that may be anything. Only a module is searched, because getters may have effects. */
export function required(value: unknown): unknown {
  if (!isObject(value)) return value;
  const isModule =
    peek(value, Symbol.toStringTag) === "Module" || peek(value, "__esModule") === true;
  return isModule ? searched(value) : (views.get(value) ?? value);
}

/** For the table that `import.meta.glob` makes. It holds modules or single exports, or their loaders. */
export function globbed(table: Module, isEager: boolean): Module {
  const open = (value: unknown): unknown => required(read(value));
  return Object.fromEntries(
    Object.entries(table).map(([path, entry]) => [
      path,
      isEager ? open(entry) : () => (entry as () => Promise<unknown>)().then(open),
    ]),
  );
}

/** For a pattern or a `?.` chain that takes exports out of an object which may hold placeholders. */
export function view(module: Module | null | undefined): unknown {
  return module && new Proxy({}, trapsFor(module));
}

/** The state of an export: given as it was imported, or as a module, which may be a view, and a key. */
export function exportState(source: unknown, ...keys: [PropertyKey?]): State {
  const module = source as Module | undefined;
  const behind = (): Module | undefined =>
    module && MODULE in module ? (module[MODULE] as Module) : module;
  return exportOf(keys.length ? inspect(() => behind()?.[keys[0]!]) : source) ?? PLAIN;
}

/** Not `Object.keys`, which throws in an import cycle. */
function namesOf(module: Module): string[] {
  return Object.getOwnPropertyNames(module).filter((name) => name !== "__esModule");
}

/** An export that an import cycle has not reached yet throws, and so does a strict mock. */
function peek(module: Module, key: PropertyKey): unknown {
  try {
    return inspect(() => module[key]);
  } catch {
    return undefined;
  }
}

function valueOf(module: Module, key: PropertyKey): unknown {
  return required(read(module[key]));
}

function getterFor(module: Module, key: PropertyKey): PropertyDescriptor {
  return { get: () => valueOf(module, key), enumerable: true, configurable: true };
}

/** Whether a view gives something other than the module does. */
function isOpened(module: Module, key: PropertyKey): boolean {
  const value = peek(module, key);
  return exportOf(value) !== undefined || required(value) !== value;
}

/** A proxy, so that a spy or an assignment reaches the module itself. */
function createView(module: Module): Module {
  // Inspectors look past the traps, at the target.
  const target = Object.create(Object.getPrototypeOf(module)) as Module;
  for (const key of namesOf(module)) Object.defineProperty(target, key, getterFor(module, key));
  return new Proxy(target, trapsFor(module));
}

function trapsFor(module: Module): ProxyHandler<Module> {
  return {
    get: (_, key) => (key === MODULE ? module : valueOf(module, key)),
    has: (_, key) => key === MODULE || key in module,
    ownKeys: () => Reflect.ownKeys(module),
    getOwnPropertyDescriptor(_, key) {
      const own = Object.getOwnPropertyDescriptor(module, key);
      return (
        own && (isOpened(module, key) ? getterFor(module, key) : { ...own, configurable: true })
      );
    },
    set: (_, key, value) => Reflect.set(module, key, value),
    defineProperty: (_, key, descriptor) => Reflect.defineProperty(module, key, descriptor),
    deleteProperty: (_, key) => Reflect.deleteProperty(module, key),
    // A fixed target would have to agree with every answer above.
    preventExtensions: () => false,
  };
}

/** Lazy imports: loading a module at once, and seeing it as an `import` would. */
import { type Exports, isNamespace, loadNow, runsOn } from "./node.js";

function awaits(specifier: string, cause?: unknown): Error {
  return new Error(
    `lazyval: '${specifier}' has a top-level await, in itself or in what it imports, so a @lazy import ` +
      `cannot load it. Write: /** @lazy */ function load() { return import("${specifier}"); }`,
    { cause },
  );
}

/** `path` may be the URL that `import.meta.resolve` gives, which leads to the copy that `import` gets. */
export function requireFrom(importer: string, specifier: string, path = specifier): Exports {
  try {
    return loadNow(importer, path);
  } catch (error) {
    throw (error as { code?: string })?.code === "ERR_REQUIRE_ASYNC_MODULE"
      ? awaits(specifier, error)
      : error;
  }
}

/** As an ES module on Node sees another module. Bun also heeds `__esModule`. */
export function nodeNamespace(loaded: Exports): Exports {
  const isHeeded = loaded?.__esModule && "default" in loaded && runsOn("bun");
  return isHeeded || isNamespace(loaded) ? loaded : wrap(loaded);
}

/** As CommonJS output sees another module under `esModuleInterop`, and as webpack's bundles do. */
export function interopNamespace(loaded: Exports): Exports {
  const tag = (loaded as { [Symbol.toStringTag]?: string })?.[Symbol.toStringTag];
  return loaded?.__esModule || tag === "Module" ? loaded : wrap(loaded);
}

/** Getters, because the module's own may load more. Inherits the names that keys do not list. */
function wrap(loaded: Exports): Exports {
  const inherited = Object(loaded) === loaded ? loaded : null;
  const namespace: Exports = Object.create(inherited);
  for (const name of new Set([...Object.keys(inherited ?? {}), "default"])) {
    const get = name === "default" ? () => loaded : () => loaded[name];
    Object.defineProperty(namespace, name, { enumerable: true, get });
  }
  return namespace;
}

/** `shim` is a module of the bundle that exports the wanted one whole. */
export function bundled(shim: { namespace?: Exports }, specifier: string): Exports {
  // webpack gives a promise for a module that has to wait.
  if (!shim.namespace) throw awaits(specifier);
  return shim.namespace;
}

/** Lazy imports: loading a module at once, and seeing it as an `import` would. */
import { type Exports, isNamespace, loadNow } from "./node.js";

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

/** As an ES module on Node sees another module. */
export function nodeNamespace(loaded: Exports): Exports {
  return isNamespace(loaded) ? loaded : wrap(loaded);
}

/** As CommonJS output sees another module under `esModuleInterop`. */
export function interopNamespace(loaded: Exports): Exports {
  return loaded?.__esModule ? loaded : wrap(loaded);
}

/** Getters, because the module's own may load more. */
function wrap(loaded: Exports): Exports {
  const namespace: Exports = {};
  for (const name of Object(loaded) === loaded ? Object.keys(loaded) : []) {
    if (name !== "default") {
      Object.defineProperty(namespace, name, { enumerable: true, get: () => loaded[name] });
    }
  }
  namespace.default = loaded;
  return namespace;
}

/** `shim` is a module of the bundle that exports the wanted one whole. */
export function bundled(shim: { namespace?: Exports }, specifier: string): Exports {
  // webpack gives a promise for a module that has to wait.
  if (!shim.namespace) throw awaits(specifier);
  return shim.namespace;
}

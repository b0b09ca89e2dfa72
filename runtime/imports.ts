/** Lazy imports: loading a module at once, and seeing it as an `import` would. */
import {
  type Exports,
  importNow,
  importThroughHooks,
  isNamespace,
  loadNow,
  requireAsImport,
  requireCallsHooks,
  requireUrl,
  runsOn,
} from "./node.js";

/** `import.meta` */
interface Meta {
  readonly url: string;
  resolve(specifier: string): string;
}

const AWAITS = "has a top-level await, in itself or in what it imports";
const PAST_HOOKS =
  "it needs a loader hook, which a late load reaches only from Node 22.15 on. " +
  "Use a later Node, or start this one with --conditions=lazyval-eager.";
const NO_REQUIRE =
  "the tool that runs it cannot require an ES module. " +
  'Give it the export condition "lazyval-eager", in Jest under customExportConditions.';

function refusal(specifier: string, reason: string, cause?: unknown): Error {
  return new Error(
    `lazyval: '${specifier}' ${reason}, so a @lazy import cannot load it. ` +
      `Write: /** @lazy */ function load() { return import("${specifier}"); }`,
    { cause },
  );
}

/** Why Node would not load a module at once. Undefined for an error of the module's own. */
function reasonFor(error: unknown): string | undefined {
  const { code = "", stack = "" } = Object(error) as { code?: string; stack?: string };
  if (code === "ERR_REQUIRE_ASYNC_MODULE") return AWAITS;
  if (code === "ERR_REQUIRE_CYCLE_MODULE") {
    return "is in a cycle with a module that is still running";
  }
  // Node 20 and 22 do not expect this case, and fail in their own code.
  const isRace =
    /^ERR_(?:REQUIRE_ESM_RACE_CONDITION|INTERNAL_ASSERTION|VM_MODULE_LINK_FAILURE)$/.test(code) ||
    /^TypeError: Cannot read .*\n.*node:internal\/modules\/esm\//.test(stack);
  return isRace ? "needs a module that an import() has not finished loading" : undefined;
}

function explaining(specifier: string, load: () => Exports): Exports {
  try {
    return load();
  } catch (error) {
    const reason = reasonFor(error);
    throw reason ? refusal(specifier, reason, error) : error;
  }
}

/** Runs a function in the asynchronous context that was current when this was made. */
type Context = <Result>(action: () => Result) => Result;

/** Undefined on a platform that has no such contexts. */
export function context(): Context | undefined {
  const { process: host } = globalThis as {
    process?: {
      getBuiltinModule?(name: string): { AsyncLocalStorage?: { snapshot?(): Context } } | undefined;
    };
  };
  try {
    return host?.getBuiltinModule?.("node:async_hooks")?.AsyncLocalStorage?.snapshot?.();
  } catch {
    // Next's edge runtime has each function of `process`, and each of them throws.
    return undefined;
  }
}

/** `inContext` is also undefined when an import cycle leads to a read before the import statement. */
export function load(
  specifier: string,
  inContext: Context | undefined,
  get: () => Exports,
): Exports {
  try {
    return inContext ? inContext(get) : get();
  } catch (cause) {
    const { message, code } = Object(cause) as { message?: unknown; code?: unknown };
    const said = [message, cause].find((text) => typeof text === "string");
    if (said?.startsWith(`lazyval: '${specifier}' `)) throw cause;
    const reason = reasonFor(cause);
    if (reason) throw refusal(specifier, reason, cause);
    const text = `lazyval: '${specifier}' failed to load when its @lazy import was read`;
    const error = new Error(said ? `${text}: ${said}` : `${text}.`, { cause });
    // Programs tell a missing optional package by its code.
    throw code === undefined ? error : Object.assign(error, { code });
  }
}

/** `shim` is a side file that exports the wanted module whole, and `path` is the module. Both are as seen from `meta`. */
export function importBeside(meta: Meta, shim: string, path: string): Exports {
  const missesHooks = !requireCallsHooks();
  if (missesHooks && isWrapped(meta, path)) throw new Error(PAST_HOOKS);
  const missesYarn = missesHooks && runsOn("pnp");
  try {
    // Yarn can still find the module for us, but not what an ES module imports in turn.
    return missesYarn
      ? nodeNamespace(requireUrl(meta.url, meta.resolve(path)))
      : requireAsImport(meta.url, shim);
  } catch (cause) {
    const { code } = Object(cause) as { code?: string };
    if (missesYarn && code === "ERR_MODULE_NOT_FOUND") throw new Error(PAST_HOOKS, { cause });
    throw code === "ERR_REQUIRE_ESM" ? new Error(NO_REQUIRE, { cause }) : cause;
  }
}

/** A hook that wraps or mocks a module gives it a URL of its own. */
function isWrapped(meta: Meta, path: string): boolean {
  try {
    return !path.includes("?") && meta.resolve(path).includes("?");
  } catch {
    // The shim resolves it from the importer's package, and reports it if that fails too.
    return false;
  }
}

/** Loads the packages that a bundle has put off. It is left with a key in their place if there are none. */
export function loadPackages(loaders: string | ((by: typeof importBeside) => unknown)[]): void {
  for (const loader of typeof loaders === "string" ? [] : loaders) loader(importBeside);
}

/** `path` may be the URL that `import.meta.resolve` gives, which leads to the copy that `import` gets. */
export function requireFrom(importer: string, specifier: string, path = specifier): Exports {
  return explaining(specifier, () => {
    if (!path.includes("?") || specifier.includes("?")) return loadNow(importer, path);
    const hooked = importThroughHooks(importer, specifier);
    if (hooked) return hooked;
    throw refusal(specifier, "goes through a loader hook, which needs Node 22.15 or later here");
  });
}

/** The namespace that `import` gives in an ES module on Node. It must export all of `names`. */
export function importFrom(meta: Meta, specifier: string, names: string[] = []): Exports {
  const [importer, url] = [meta.url, meta.resolve(specifier)];
  // CommonJS is required first, because Node would keep an error that it threw under `import`.
  const loaded = requireFrom(importer, specifier, url);
  const isFinal = isNamespace(loaded) || runsOn("bun") || runsOn("deno");
  const canImport = /^node:|\.(?:c?js|json)$/.test(url);
  const views = [nodeNamespace(loaded)];
  // The view of `require` is left for the names of CommonJS that Node cannot find in its text.
  if (!isFinal && canImport) views.unshift(explaining(specifier, () => importNow(url)));
  const found = views.find((view) => names.every((name) => name in view));
  if (found) return found;
  const missing = names.find((name) => !(name in views.at(-1)!));
  throw new SyntaxError(`lazyval: '${specifier}' has no export named '${missing}'.`);
}

/** As an ES module on Node sees another module. Bun also heeds `__esModule`. */
export function nodeNamespace(loaded: Exports): Exports {
  const isHeeded = loaded?.__esModule && "default" in loaded && runsOn("bun");
  return isHeeded || isNamespace(loaded) ? loaded : wrap(loaded);
}

/**
 * As CommonJS output sees another module under `esModuleInterop`, and as webpack's bundles do. With
 * `isAsOnNode`, as a bundle does whose source Node would take for an ES module.
 */
export function interopNamespace(loaded: Exports, isAsOnNode?: boolean): Exports {
  if (isAsOnNode) return nodeNamespace(loaded);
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
  if (!shim.namespace) throw refusal(specifier, AWAITS);
  return shim.namespace;
}

/** `shim` is an output file that exports the wanted module whole, or a side file's function that loads it. */
export function fromShimFile(shim: Exports | ((by: typeof importBeside) => Exports)): Exports {
  return (typeof shim === "function" ? shim(importBeside) : shim).namespace as Exports;
}

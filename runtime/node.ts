/** Loads a module on Node or Bun without waiting, as the same copy that `import` gets. */

export type Exports = Record<string, unknown>;

interface NodeModule {
  exports: Exports;
  _compile(source: string, fileName: string, format: "module"): void;
}

interface NodeModules {
  "node:fs": {
    existsSync(path: string): boolean;
    readFileSync(path: string, encoding: "utf8"): string;
  };
  "node:module": {
    Module: new (id: string) => NodeModule;
    registerHooks?: unknown;
    createRequire(from: string): (path: string) => Exports;
  };
  "node:path": { dirname(path: string): string };
  "node:process": { versions: Record<string, string | undefined> };
  "node:url": {
    URL: new (path: string, base: string) => { href: string };
    fileURLToPath(url: string): string;
  };
  "node:util": { types: { isModuleNamespaceObject(value: unknown): boolean } };
}

/** Not imported, so that a bundle for browsers can hold this module. */
function builtIn<Name extends keyof NodeModules>(name: Name): NodeModules[Name] {
  const { process: host } = globalThis as {
    process?: { getBuiltinModule?(name: Name): NodeModules[Name] };
  };
  if (host?.getBuiltinModule) return host.getBuiltinModule(name);
  throw new Error(
    "lazyval: a @lazy import in this output needs Node 20.19 or later. " +
      "For any other runtime, compile it again with this release of lazyval.",
  );
}

export function runsOn(runtime: "bun" | "deno" | "pnp"): boolean {
  return runtime in builtIn("node:process").versions;
}

export function isNamespace(loaded: unknown): boolean {
  return builtIn("node:util").types.isModuleNamespaceObject(loaded);
}

/** Before Node 22.15, what `require` loads goes past the loader hooks. */
export function requireCallsHooks(): boolean {
  return !!builtIn("node:module").registerHooks;
}

export function requireUrl(importer: string, url: string): Exports {
  const path = url.startsWith("file:") ? builtIn("node:url").fileURLToPath(url) : url;
  return builtIn("node:module").createRequire(importer)(path);
}

/** The shims that have been asked for. Node keeps one that it failed to link, and would never try it again. */
let tried: Set<string> | undefined;

/** The namespace that a shim exports. `importer` is an ES module that is loaded already. */
export function requireAsImport(importer: string, shim: string): Exports {
  const url = new (builtIn("node:url").URL)(shim, importer).href;
  const isRetry = tried?.has(url);
  (tried ??= new Set()).add(url);
  // Under tsx, `require` turns an ES module into CommonJS, which would load second copies.
  const canRequire = !isRetry && isNamespace(requireUrl(importer, importer));
  const loaded = canRequire ? requireUrl(importer, url) : importNow(`${url}?${Math.random()}`);
  return loaded.namespace as Exports;
}

/** `target` is a file's URL, or else is resolved as `require` in `importer` would. */
export function loadNow(importer: string, target: string): Exports {
  const require = builtIn("node:module").createRequire(importer);
  if (!target.startsWith("file:")) return require(target);
  const path = builtIn("node:url").fileURLToPath(target);
  // The error of `require` for a missing file names the importer.
  if (!builtIn("node:fs").existsSync(path)) return require(path);
  if (runsOn("bun") || runsOn("deno")) return require(path);
  if (isDeclaredModule(path)) return importNow(target);
  const loaded = require(path);
  // Node has found ES syntax in a file that nothing declares.
  return isNamespace(loaded) ? importNow(target) : loaded;
}

function isDeclaredModule(path: string): boolean {
  if (!/\.[jt]sx?$/.test(path)) return /\.m[jt]s$/.test(path);
  const { existsSync, readFileSync } = builtIn("node:fs");
  const { dirname } = builtIn("node:path");
  for (let inner = path; dirname(inner) !== inner; inner = dirname(inner)) {
    if (dirname(inner).endsWith("node_modules")) break;
    const manifest = `${dirname(inner)}/package.json`;
    if (existsSync(manifest)) {
      return JSON.parse(readFileSync(manifest, "utf8").trim()).type === "module";
    }
  }
  return false;
}

/**
 * `require` of an ES module is not `import`: it adds `__esModule`, returns an export named
 * "module.exports" in place of all others, and under tsx loads a second copy. So this requires a
 * module that imports it. `_compile` is undocumented, but is the only way to do so without a file.
 *
 * Coverage tools look for the file of any module that is not in `node_modules`.
 */
export function importNow(specifier: string, folder = "/node_modules/.lazyval"): Exports {
  // Node keeps a module by its name, even one that it failed to link, so no name is used twice.
  const name = `${folder}/${Math.random().toString(36).slice(2)}.mjs`;
  const attributes = /\.json(?:\?.*)?$/.test(specifier) ? ' with { type: "json" }' : "";
  const module = new (builtIn("node:module").Module)(name);
  const source = `export * as namespace from ${JSON.stringify(specifier)}${attributes};`;
  module._compile(source, name, "module");
  return module.exports.namespace as Exports;
}

/**
 * Imports what a loader hook has given a URL of its own, from beside the importer, so that the hook
 * sees the specifier as it was written. Undefined before Node 22.15, whose `require` calls no hooks.
 */
export function importThroughHooks(importer: string, specifier: string): Exports | undefined {
  if (!requireCallsHooks()) return undefined;
  const folder = builtIn("node:path").dirname(builtIn("node:url").fileURLToPath(importer));
  return importNow(specifier, folder);
}

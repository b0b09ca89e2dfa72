/** Teaches `require` what the hooks know, where they do not serve it. */
import nodeModule from "node:module";
import type { SourceLoader } from "./sources.js";

interface Loader {
  _resolveFilename(specifier: string, parent?: { filename?: string }, ...rest: unknown[]): string;
}

export const TYPESCRIPT = [".ts", ".tsx", ".cts", ".mts"];

export function resolveInRequire(sources: SourceLoader): void {
  const loader = nodeModule as unknown as Loader;
  const resolve = loader._resolveFilename;
  loader._resolveFilename = (specifier, parent, ...rest) => {
    const importer = parent?.filename ?? "";
    if (!/\.[cm]?tsx?$/.test(importer)) return resolve.call(loader, specifier, parent, ...rest);
    const find = (hasFailed: boolean): string | undefined =>
      sources.resolve(specifier, importer, hasFailed);
    let target: string;
    try {
      target = resolve.call(loader, find(false) ?? specifier, parent, ...rest);
    } catch (error) {
      const found = find(true);
      if (!found) throw error;
      target = resolve.call(loader, found, parent, ...rest);
    }
    sources.check(specifier, importer, target);
    return target;
  };
}

export function loadInRequire(sources: SourceLoader, extensions: readonly string[]): void {
  const plain = require.extensions[".js"];
  for (const extension of extensions) {
    require.extensions[extension] = (module, path) => {
      const compiled = sources.compile(path);
      if (!compiled) return plain(module, path);
      (module as unknown as { _compile(...args: string[]): void })._compile(
        compiled.source,
        path,
        compiled.format === "esm" ? "module" : "commonjs",
      );
    };
  }
}

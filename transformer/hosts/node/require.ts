/** Teaches `require` what the hooks know, where they do not serve it. */
import nodeModule from "node:module";
import type { Sources } from "./sources.js";

interface Loader {
  _resolveFilename(specifier: string, parent?: { filename?: string }, ...rest: unknown[]): string;
}

export const TYPESCRIPT = [".ts", ".tsx", ".cts", ".mts"];

export class RequireHooks {
  #sources: Sources | undefined;
  #isBusy = false;

  /** Without `sources`, the first question loads its own, which compile to CommonJS. */
  constructor(sources?: Sources) {
    this.#sources = sources;
  }

  resolve(): void {
    const loader = nodeModule as unknown as Loader;
    const resolve = loader._resolveFilename;
    loader._resolveFilename = (specifier, parent, ...rest) => {
      const importer = parent?.filename ?? "";
      if (!/\.[cm]?tsx?$/.test(importer)) return resolve.call(loader, specifier, parent, ...rest);
      const find = (hasFailed: boolean): string | undefined =>
        this.#ask((sources) => sources.resolve(specifier, importer, hasFailed));
      let target: string;
      try {
        target = resolve.call(loader, find(false) ?? specifier, parent, ...rest);
      } catch (error) {
        const found = find(true);
        if (!found) throw error;
        target = resolve.call(loader, found, parent, ...rest);
      }
      this.#ask((sources) => sources.check(specifier, importer, target));
      return target;
    };
  }

  load(extensions: readonly string[]): void {
    const plain = require.extensions[".js"];
    for (const extension of extensions) {
      require.extensions[extension] = (module, path) => {
        const isPackage = /[\\/]node_modules[\\/].*\.[cm]?jsx?$/.test(path);
        const compiled = isPackage ? undefined : this.#ask((sources) => sources.compile(path));
        if (!compiled) return plain(module, path);
        (module as unknown as { _compile(...args: string[]): void })._compile(
          compiled.source,
          path,
          compiled.format === "esm" ? "module" : "commonjs",
        );
      };
    }
  }

  /** What we require ourselves meanwhile is left to Node. */
  #ask<Answer>(question: (sources: Sources) => Answer): Answer | undefined {
    if (this.#isBusy) return undefined;
    this.#isBusy = true;
    try {
      const { Sources } = require("./sources.js") as typeof import("./sources.js");
      // TypeScript emits an `.mts` file as an ES module, whatever it is asked for.
      this.#sources ??= new Sources((_, file) =>
        file.fileName.endsWith(".mts") ? "esm" : "commonjs",
      );
      return question(this.#sources);
    } finally {
      this.#isBusy = false;
    }
  }
}

/** Teaches `require` what the hooks know, on a Node whose hooks serve only `import`. */
import nodeModule from "node:module";
import type { Sources } from "./sources.js";

interface Loader {
  _resolveFilename(specifier: string, parent?: { filename?: string }, ...rest: unknown[]): string;
}

export function hookRequire(): void {
  let loaded: Sources | undefined;
  let isBusy = false;
  /** What we require ourselves meanwhile is left to Node. */
  function ask<Answer>(question: (sources: Sources) => Answer): Answer | undefined {
    if (isBusy) return undefined;
    isBusy = true;
    try {
      return question(
        (loaded ??= new (require("./sources.js") as typeof import("./sources.js")).Sources(
          () => "commonjs",
        )),
      );
    } finally {
      isBusy = false;
    }
  }

  const loader = nodeModule as unknown as Loader;
  const resolve = loader._resolveFilename;
  loader._resolveFilename = (specifier, parent, ...rest) => {
    const importer = parent?.filename ?? "";
    const find = (hasFailed: boolean): string | undefined =>
      /\.[cm]?tsx?$/.test(importer)
        ? ask((sources) => sources.resolve(specifier, importer, hasFailed))
        : undefined;
    try {
      return resolve.call(loader, find(false) ?? specifier, parent, ...rest);
    } catch (error) {
      return resolve.call(loader, find(true) ?? raise(error), parent, ...rest);
    }
  };

  const plain = require.extensions[".js"];
  for (const extension of [".js", ".jsx", ".ts", ".tsx", ".cts", ".mts"]) {
    require.extensions[extension] = (module, path) => {
      const isPackage = /[\\/]node_modules[\\/].*\.[cm]?jsx?$/.test(path);
      const source = isPackage
        ? undefined
        : ask((sources) => {
            const compiled = sources.compile(path);
            return (
              compiled &&
              (
                require("../../service/javascript.js") as typeof import("../../service/javascript.js")
              ).withInlineMap(compiled.code, compiled.map)
            );
          });
      if (source === undefined) return plain(module, path);
      (module as unknown as { _compile(code: string, path: string): void })._compile(source, path);
    };
  }
}

function raise(error: unknown): never {
  throw error;
}

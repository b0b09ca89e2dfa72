/** `node --import lazyval/register main.ts` */
import nodeModule from "node:module";
import { pathToFileURL } from "node:url";

interface Loader {
  registerHooks?(hooks: object): void;
  _resolveFilename(specifier: string, parent?: { filename?: string }, ...rest: unknown[]): string;
}

const loader = nodeModule as unknown as Loader;
const hooks = (): typeof import("./hooks.js") => require("./hooks.js");

process.setSourceMapsEnabled(true);
// Node 22.15 and later run hooks in this thread, where they serve `require` as well as `import`.
if (loader.registerHooks) loader.registerHooks(hooks().synchronous);
else {
  nodeModule.register("./hooks.js", pathToFileURL(__filename));
  // Before that, `require` looks for the file itself and fails before any hook is asked.
  const resolve = loader._resolveFilename;
  loader._resolveFilename = (specifier, parent, ...rest) => {
    try {
      return resolve.call(loader, specifier, parent, ...rest);
    } catch (error) {
      if (!parent?.filename || !/\.[cm]?tsx?$/.test(parent.filename)) throw error;
      return hooks().findSource(error, specifier, pathToFileURL(parent.filename).href);
    }
  };
}

/** `node --import lazyval/register main.ts` */
import * as module from "node:module";
import { pathToFileURL } from "node:url";

type RegisterHooks = (hooks: object) => void;

process.setSourceMapsEnabled(true);
const { registerHooks } = module as { registerHooks?: RegisterHooks };
// Node 22.15 and later run hooks in this thread, where they serve `require` as well as `import`.
if (registerHooks)
  registerHooks((require("./hooks.js") as typeof import("./hooks.js")).synchronous);
else module.register("./hooks.js", pathToFileURL(__filename));

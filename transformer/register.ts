/** `node --import lazyval/register main.ts`, or `--require`. It also serves as Bun's `--preload`. */
require(process.versions.bun ? "./hosts/bun/index.js" : "./hosts/node/register.js");

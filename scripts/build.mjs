// Builds dist/: the transformer as CommonJS, and the runtime in both module formats.
import { spawnSync } from "node:child_process";
import { appendFileSync, chmodSync, cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { buildSync } from "esbuild";
import "./messages.mjs";

// The fastest of the compilers that are installed for the tests, by path, since any of them may own `.bin/tsc`.
function tsc(...args) {
  const { status } = spawnSync(process.execPath, ["node_modules/typescript-7/bin/tsc", ...args], {
    stdio: "inherit",
  });
  if (status !== 0) process.exit(status ?? 1);
}

for (const folder of ["dist", "runtime/dist"]) rmSync(folder, { recursive: true, force: true });
tsc("-p", "runtime");
tsc("-p", "runtime", "--module", "commonjs", "--outDir", "dist/runtime/cjs");
writeFileSync("dist/runtime/esm/package.json", '{ "type": "module", "sideEffects": false }\n');
// Node takes half a millisecond for each file, so it gets the runtime in a few. Bundlers keep the many, to drop most.
const ENTRIES = ["index", "v1", "v2"];
const joined = { bundle: true, platform: "neutral", target: "es2022", logLevel: "warning" };
buildSync({
  ...joined,
  entryPoints: ENTRIES.map((name) => `dist/runtime/esm/${name}.js`),
  splitting: true,
  outdir: "dist/runtime/node",
  outExtension: { ".js": ".mjs" },
});
// Version 1 is a copy of its own in CommonJS, so that no other program loads it. So is what lazy imports call.
const contents = ["index", "v2"]
  .map((name) => `export * as ${name} from "./${name}.js";`)
  .join("\n");
const commonJs = { ...joined, format: "cjs", banner: { js: '"use strict";' } };
buildSync({
  ...commonJs,
  stdin: { contents, resolveDir: "dist/runtime/esm" },
  outfile: "dist/runtime/node/all.cjs",
});
for (const [entry, outfile, format] of [
  ["v1", "v1-all.cjs", commonJs],
  ["v2-imports", "v2-imports.cjs", commonJs],
  ["v2-imports", "v2-imports.mjs", joined],
]) {
  buildSync({
    ...format,
    entryPoints: [`dist/runtime/esm/${entry}.js`],
    outfile: `dist/runtime/node/${outfile}`,
  });
}
// CommonJS re-exports through getters, which V8 would call at every use in generated code.
for (const entry of ENTRIES) {
  const names = Object.keys(await import(`../dist/runtime/esm/${entry}.js`)).join(", ");
  const values = (from) =>
    `{\n  const { ${names} } = ${from};\n  module.exports = { ${names} };\n}\n`;
  const whole = entry === "v1" ? 'require("./v1-all.cjs")' : `require("./all.cjs").${entry}`;
  const marked =
    entry === "index"
      ? 'Object.defineProperty(module.exports, "__esModule", { value: true });\n'
      : "";
  writeFileSync(`dist/runtime/node/${entry}.cjs`, values(whole) + marked);
  if (entry !== "index") appendFileSync(`dist/runtime/cjs/${entry}.js`, values("module.exports"));
}
// For `npm pack ./runtime`.
cpSync("dist/runtime", "runtime/dist", { recursive: true });
cpSync("LICENSE", "runtime/dist/LICENSE");
tsc("-p", ".");
chmodSync(JSON.parse(readFileSync("package.json", "utf8")).bin.lazyval, 0o755);
writeFileSync("dist/.built", "");

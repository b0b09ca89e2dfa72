// Builds dist/: the transformer as CommonJS, and the runtime in both module formats.
import { spawnSync } from "node:child_process";
import { appendFileSync, chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { buildSync } from "esbuild";

// By path: several compilers are installed for the tests, and any of them may own `.bin/tsc`.
function tsc(...args) {
  const { status } = spawnSync(process.execPath, ["node_modules/typescript/bin/tsc", ...args], {
    stdio: "inherit",
  });
  if (status !== 0) process.exit(status ?? 1);
}

/**
 * Node takes 10 ms longer to load the runtime's modules than one file of them all. Bundlers keep the
 * modules, which they shake better. The cycle error stays apart, since `lazyval/runtime` has it too.
 */
function joinForNode(format) {
  buildSync({
    entryPoints: ["dist/runtime/esm/v1.js"],
    outfile: `dist/runtime/${format}/v1.joined.js`,
    bundle: true,
    external: ["./cycle.js"],
    format,
    target: "es2022",
  });
}

rmSync("dist", { recursive: true, force: true });
tsc("-p", "runtime");
tsc("-p", "runtime", "--module", "commonjs", "--outDir", "dist/runtime/cjs");
writeFileSync("dist/runtime/esm/package.json", '{ "type": "module", "sideEffects": false }\n');
joinForNode("esm");
joinForNode("cjs");
// Both compilers re-export through getters, which V8 would call at every use in generated code.
const names = Object.keys(await import("../dist/runtime/esm/v1.js"));
const values = names.map((name) => `  ${name}: module.exports.${name},\n`).join("");
for (const file of ["v1.js", "v1.joined.js"]) {
  appendFileSync(`dist/runtime/cjs/${file}`, `module.exports = {\n${values}};\n`);
}
tsc("-p", ".");
chmodSync(JSON.parse(readFileSync("package.json", "utf8")).bin.lazyval, 0o755);

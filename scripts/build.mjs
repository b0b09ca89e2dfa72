// Builds dist/: the transformer as CommonJS, and the runtime in both module formats.
import { spawnSync } from "node:child_process";
import { appendFileSync, chmodSync, cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";

// By path: several compilers are installed for the tests, and any of them may own `.bin/tsc`.
function tsc(...args) {
  const { status } = spawnSync(process.execPath, ["node_modules/typescript/bin/tsc", ...args], {
    stdio: "inherit",
  });
  if (status !== 0) process.exit(status ?? 1);
}

for (const folder of ["dist", "runtime/dist"]) rmSync(folder, { recursive: true, force: true });
tsc("-p", "runtime");
tsc("-p", "runtime", "--module", "commonjs", "--outDir", "dist/runtime/cjs");
writeFileSync("dist/runtime/esm/package.json", '{ "type": "module", "sideEffects": false }\n');
// CommonJS re-exports through getters, which V8 would call at every use in generated code.
for (const version of ["v1", "v2"]) {
  const names = Object.keys(await import(`../dist/runtime/esm/${version}.js`));
  const values = names.map((name) => `  ${name}: module.exports.${name},\n`).join("");
  appendFileSync(`dist/runtime/cjs/${version}.js`, `module.exports = {\n${values}};\n`);
}
// For `npm pack ./runtime`.
cpSync("dist/runtime", "runtime/dist", { recursive: true });
cpSync("LICENSE", "runtime/dist/LICENSE");
tsc("-p", ".");
chmodSync(JSON.parse(readFileSync("package.json", "utf8")).bin.lazyval, 0o755);

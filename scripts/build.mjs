// Builds dist/: the transformer as CommonJS, and the runtime in both module formats.
import { spawnSync } from "node:child_process";
import { appendFileSync, chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";

// By path: several compilers are installed for the tests, and any of them may own `.bin/tsc`.
function tsc(...args) {
  const { status } = spawnSync(process.execPath, ["node_modules/typescript/bin/tsc", ...args], {
    stdio: "inherit",
  });
  if (status !== 0) process.exit(status ?? 1);
}

rmSync("dist", { recursive: true, force: true });
tsc("-p", "runtime");
tsc("-p", "runtime", "--module", "commonjs", "--outDir", "dist/runtime/cjs");
writeFileSync("dist/runtime/esm/package.json", '{ "type": "module", "sideEffects": false }\n');
// Both compilers re-export through getters, which V8 would call at every use in generated code.
const names = Object.keys(await import("../dist/runtime/esm/v1.js"));
const values = names.map((name) => `  ${name}: module.exports.${name},\n`).join("");
appendFileSync("dist/runtime/cjs/v1.js", `module.exports = {\n${values}};\n`);
tsc("-p", ".");
chmodSync(JSON.parse(readFileSync("package.json", "utf8")).bin.lazyval, 0o755);

// Builds dist/: the transformer as CommonJS, and the runtime in both module formats.
import { spawnSync } from "node:child_process";
import { appendFileSync, chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";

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
// TypeScript re-exports through getters, which V8 would call at every use in generated code.
const v1 = "./dist/runtime/cjs/v1.js";
const names = Object.keys(createRequire(resolve("package.json"))(v1));
appendFileSync(
  v1,
  `module.exports = {\n${names.map((name) => `  ${name}: exports.${name},\n`).join("")}};\n`,
);
tsc("-p", ".");
chmodSync(JSON.parse(readFileSync("package.json", "utf8")).bin.lazyval, 0o755);

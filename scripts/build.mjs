// Builds dist/: the transformer as CommonJS, and the runtime in both module formats.
import { spawnSync } from "node:child_process";
import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";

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
tsc("-p", ".");
chmodSync(JSON.parse(readFileSync("package.json", "utf8")).bin.lazyval, 0o755);

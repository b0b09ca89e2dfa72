// Builds dist/: the transformer as CommonJS, and the runtime in both module formats.
// With --apart the compiler's modules are not joined, for tools that work on each of them.
import { spawnSync } from "node:child_process";
import {
  appendFileSync,
  chmodSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join, posix, resolve, sep } from "node:path";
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

/**
 * The same for the compiler, where it saves 60 ms. A module still runs only when it is first required,
 * and its own file forwards to the joined one. Hosts and the service stay apart: tools load them by
 * path, some find files by their own, and they turn on Node's compile cache before the rest is read.
 */
function joinCompiler(folder) {
  const modules = readdirSync(folder, { recursive: true })
    .map((name) => name.replaceAll(sep, "/"))
    .filter((name) => name.endsWith(".js") && !/^(?:hosts\/|service\/|index\.js)/.test(name));
  const loaders = modules.map((name) => `exports["${name}"] = () => require("./${name}");`);
  buildSync({
    stdin: { contents: loaders.join("\n"), resolveDir: resolve(folder) },
    absWorkingDir: resolve(folder),
    outfile: "joined.js",
    bundle: true,
    platform: "node",
    packages: "external",
  });
  for (const name of modules) {
    const joined = `./${posix.relative(posix.dirname(name), "joined.js")}`;
    writeFileSync(join(folder, name), `module.exports = require("${joined}")["${name}"]();\n`);
  }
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
if (!process.argv.includes("--apart")) joinCompiler("dist/transformer");
chmodSync(JSON.parse(readFileSync("package.json", "utf8")).bin.lazyval, 0o755);

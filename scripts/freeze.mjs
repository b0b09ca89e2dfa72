// At a release, `node scripts/freeze.mjs NAME TARGET MODULE` compiles fixtures/library into a new folder of fixtures/frozen.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { build as bundle } from "esbuild";
import { compile, projectOf } from "../test/support/compile.mjs";
import { load, readFiles, ROOT, writeFiles } from "../test/support/scratch.mjs";

const [name, target, module] = process.argv.slice(2);
const folder = join(ROOT, "fixtures/frozen", name);
if (existsSync(folder)) throw new Error(`${folder} exists, and frozen output never changes.`);

function build(directory) {
  const { errors, outputs } = compile(directory);
  if (errors.length) throw new Error(JSON.stringify(errors, null, 2));
  return outputs;
}

const fixture = readFiles(join(ROOT, "fixtures/library"));
const isEsm = module !== "commonjs";
const sources = {
  "index.ts": fixture["index.ts"],
  ...(isEsm ? { "more.ts": fixture["more.ts"] } : { "later.ts": fixture["later.ts"] }),
};
const library = {
  ...build(projectOf(sources, { target, module, declaration: true })),
  "package.json": { name: "library", type: isEsm ? "module" : "commonjs", main: "index.js" },
};
if (isEsm) {
  const absWorkingDir = projectOf({
    "index.ts": fixture["index.ts"],
    "later.ts": fixture["later.ts"],
  });
  const options = {
    entryPoints: ["src/later.ts"],
    bundle: true,
    format: "esm",
    target: "es2022",
    packages: "external",
    write: false,
  };
  const { outputFiles } = await bundle({
    ...options,
    absWorkingDir,
    plugins: [load("lazyval/esbuild")()],
  });
  library["later.js"] = outputFiles[0].text;
}
const consumer = projectOf({ "main.ts": fixture["compiled.ts"] }, { target: "es2022" });
writeFiles(join(consumer, "node_modules/library"), library);
writeFiles(folder, { ...library, "consumer.mjs": build(consumer)["main.js"] });

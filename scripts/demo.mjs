// Shows fixtures/shop, what it prints with and without lazyval, and what lazyval makes of it.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { format } from "prettier";
import { readFiles, ROOT, scratchProject } from "../test/support/scratch.mjs";

const NAMES = ["log", "prices", "order", "main"];
const sources = readFiles(join(ROOT, "fixtures/shop"));
const cwd = scratchProject({ ...sources, "package.json": { type: "module" } });

function node(...args) {
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
  return stdout + (/^\w*Error: .*\n/m.exec(stderr)?.[0] ?? stderr);
}

const show = (title, text) => console.log(`\n----- ${title}\n\n${text.trimEnd()}`);

for (const name of NAMES) show(`src/${name}.ts`, sources[join("src", `${name}.ts`)]);

node(join(ROOT, "node_modules/typescript/bin/tsc"));
show("Built with tsc, which ignores the tags, it prints", node("dist/main.js"));
process.stdout.write(node(join(ROOT, "dist/transformer/cli.js")));
show("Built with lazyval, it prints", node("dist/main.js"));

const outputs = readFiles(join(cwd, "dist"));
for (const name of NAMES) {
  show(`dist/${name}.js, formatted`, await format(outputs[`${name}.js`], { parser: "babel" }));
}

// Builds fixtures/shop with the real tspc, shows each source beside its output, and runs it.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { diffArrays } from "diff";
import { readFiles, ROOT, scratchProject } from "../test/support/scratch.mjs";

const width = Math.floor(((process.stdout.columns ?? 160) - 3) / 2);
const wrap = (lines) =>
  lines.flatMap((line) => line.match(new RegExp(`.{1,${width}}`, "g")) ?? [""]);

function printBeside(source, output) {
  const [left, right] = [source, output].map((text) => text.trimEnd().split("\n"));
  const columns = [[], []];
  const level = () => {
    const height = Math.max(...columns.map((column) => column.length));
    for (const column of columns) column.push(...Array(height - column.length).fill(""));
  };
  const isSame = (a, b) => a.trim().length > 2 && a.trim() === b.trim();
  for (const { added, removed, count } of diffArrays(left, right, { comparator: isSame })) {
    if (!added && !removed) level();
    if (!added) columns[0].push(...wrap(left.splice(0, count)));
    if (!removed) columns[1].push(...wrap(right.splice(0, count)));
  }
  level();
  columns[0].forEach((line, index) =>
    console.log(`${line.padEnd(width)} | ${columns[1][index]}`.trimEnd()),
  );
}

const sources = readFiles(join(ROOT, "fixtures/shop"));
const cwd = scratchProject({ ...sources, "package.json": { type: "module" } });
const node = (...args) => execFileSync(process.execPath, args, { cwd, stdio: "inherit" });

console.log("$ tspc");
node(join(ROOT, "node_modules/ts-patch/bin/tspc.js"));
const outputs = readFiles(join(cwd, "dist"));
for (const name of ["log", "prices", "order", "main"]) {
  console.log(
    `\n${`src/${name}.ts `.padEnd(width, "-")}-+-${`dist/${name}.js `.padEnd(width, "-")}`,
  );
  printBeside(sources[join("src", `${name}.ts`)], outputs[`${name}.js`]);
}
console.log("\n$ node dist/main.js");
node("dist/main.js");

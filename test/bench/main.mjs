// `npm run bench` measures everything and rewrites the table and chart of docs/performance.md.
// `npm run bench -- PATTERN` only prints the measures that match.
import { readFileSync, writeFileSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { join } from "node:path";
import { format } from "prettier";
import { prepare } from "../support/environments.mjs";
import { ROOT } from "../support/scratch.mjs";
import { buildRows } from "./builds.mjs";
import { drawChart } from "./chart.mjs";
import { runTimeRows } from "./run-time.mjs";

const [pattern] = process.argv.slice(2);
const isWanted = (name) => new RegExp(pattern ?? "").test(name);
const line = ({ measure, against, figures, ratio, goal, met }) =>
  `| ${measure} | ${against} | ${figures} | ${ratio.toFixed(2)}× | ${goal ?? ""} | ${met === undefined ? "" : met ? "met" : "**missed**"} |`;

prepare("peers", "libraries", "libraries on 7");
const rows = [];
for (const source of [runTimeRows, buildRows]) {
  for await (const row of source(isWanted)) {
    console.log(line(row));
    rows.push(row);
  }
}

if (pattern === undefined) {
  const page = join(ROOT, "docs/performance.md");
  const machine = `Machine: ${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, ${process.platform}. Builds run on Node ${process.versions.node}.`;
  const table = [
    "| Measure | Against | Ours / theirs | Ratio | Target | |",
    "|-|-|-|-|-|-|",
    ...rows.map(line),
  ].join("\n");
  const text = readFileSync(page, "utf8").replace(
    /(?<=<!-- results -->)[^]*(?=<!-- end -->)/,
    () => `\n\n${machine}\n\n${table}\n\n`,
  );
  writeFileSync(page, await format(text, { filepath: page }));
  writeFileSync(join(ROOT, "docs/performance.svg"), drawChart(rows));
}

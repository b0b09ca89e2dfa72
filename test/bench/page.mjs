// The table in docs/performance.md is the one record of the results. The chart is drawn from it.
import { readFileSync, writeFileSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { join } from "node:path";
import { format } from "prettier";
import { ROOT } from "../support/scratch.mjs";
import { drawChart } from "./chart.mjs";

const PAGE = join(ROOT, "docs/performance.md");
const RESULTS = /(?<=<!-- results -->)[^]*(?=<!-- end -->)/;
const HEAD = ["| Measure | Against | Ours / theirs | Ratio | Target | |", "|-|-|-|-|-|-|"];

export function toLine({ measure, against, figures, ratio, goal, met }) {
  const verdict = met === undefined ? "" : met ? "met" : "**missed**";
  return `| ${measure} | ${against} | ${figures} | ${ratio.toFixed(2)}× | ${goal ?? ""} | ${verdict} |`;
}

function fromLine(line) {
  const [measure, against, , ratio, goal, verdict] = line
    .split("|")
    .slice(1)
    .map((cell) => cell.trim());
  const target = Number(/≤ ([\d.]+)×/.exec(goal)?.[1]);
  // Which peer is the best may change from run to run.
  const key = `${measure} ${against.replace(/.*, the best/, "")}`;
  return { key, line, measure, against, ratio: parseFloat(ratio), target, met: verdict === "met" };
}

/** Puts one result in the place of the last one for the same measure. */
export async function record(line) {
  const text = readFileSync(PAGE, "utf8");
  const lines = (RESULTS.exec(text)[0].match(/^\|.*/gm) ?? []).slice(HEAD.length);
  const rows = [...new Map([...lines, line].map(fromLine).map((row) => [row.key, row])).values()];
  const machine = `Machine: ${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, ${process.platform}. Builds run on Node ${process.versions.node}.`;
  const table = [...HEAD, ...rows.map((row) => row.line)].join("\n");
  writeFileSync(
    PAGE,
    await format(
      text.replace(RESULTS, () => `\n\n${machine}\n\n${table}\n\n`),
      { filepath: PAGE },
    ),
  );
  writeFileSync(join(ROOT, "docs/performance.svg"), drawChart(rows));
}

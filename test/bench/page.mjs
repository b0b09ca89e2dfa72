// The table in docs/performance.md is the one record of the results. The summary and the chart are drawn from it.
import { readFileSync, writeFileSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { join } from "node:path";
import { format } from "prettier";
import { ROOT } from "../support/scratch.mjs";
import { drawChart } from "./chart.mjs";

const PAGE = join(ROOT, "docs/performance.md");
const RESULTS = /(?<=<!-- results -->)[^]*(?=<!-- end -->)/;
const SUMMARY = /(?<=<!-- summary -->)[^]*(?=<!-- end of summary -->)/;
/** What a user decides by, and how the row that says it starts. */
const HEADLINES = {
  "Reading a lazy field again": "later read of a lazy field (Node 24) by hand",
  "Calling a lazy method again": "later call of a lazy method (Node 24)",
  "A new object and its first read": "construction and first read (Node 24) by hand",
  "A by-name call": "by-name call across modules, unread (Node 24)",
  "A pino call that is off": "pino call, level off (Node 24)",
  "Starting with five lazy imports": "`--help` with five lazy imports (Node 24) no",
  "Building effect on TypeScript 6": "`tspc` (effect)",
  "Building effect on TypeScript 7": "`lazyval` on TypeScript 7 (effect)",
  "Building rxjs on TypeScript 7": "`lazyval` on TypeScript 7 (rxjs)",
  "A cold Vite build of rxjs": "cold Vite build on TypeScript 7 (rxjs)",
};
const HEAD = ["| Measure | Against | Ours / theirs | Ratio | Target | |", "|-|-|-|-|-|-|"];

export function toLine({ measure, against, figures, ratio, goal, met }) {
  const verdict = met === undefined ? "" : met ? "met" : "**missed**";
  return `| ${measure} | ${against} | ${figures} | ${ratio.toFixed(2)}× | ${goal ?? ""} | ${verdict} |`;
}

function fromLine(line) {
  const [measure, against, , ratio] = line
    .split("|")
    .slice(1)
    .map((cell) => cell.trim());
  // Which peer is the best may change from run to run.
  const key = `${measure} ${against.replace(/.*, the best/, "")}`;
  return { key, line, against, ratio: parseFloat(ratio) };
}

/** Puts one result in the place of the last one for the same measure. */
export async function record(line) {
  const text = readFileSync(PAGE, "utf8");
  const lines = (RESULTS.exec(text)[0].match(/^\|.*/gm) ?? []).slice(HEAD.length);
  const rows = [...new Map([...lines, line].map(fromLine).map((row) => [row.key, row])).values()];
  const machine = `Machine: ${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, ${process.platform}. Builds run on Node ${process.versions.node}.`;
  const table = [...HEAD, ...rows.map((row) => row.line)].join("\n");
  const chosen = Object.entries(HEADLINES).flatMap(([label, start]) => {
    const row = rows.find(({ key }) => key.startsWith(start));
    return row ? [{ ...row, label }] : [];
  });
  const summary = [
    "| What | Against | Time |",
    "|-|-|-|",
    ...chosen.map(
      ({ label, against, ratio }) => `| ${label} | ${against} | ${ratio.toFixed(2)}× |`,
    ),
  ].join("\n");
  writeFileSync(
    PAGE,
    await format(
      text
        .replace(RESULTS, () => `\n\n${machine}\n\n${table}\n\n`)
        .replace(SUMMARY, () => `\n\n${summary}\n\n`),
      { filepath: PAGE },
    ),
  );
  writeFileSync(join(ROOT, "docs/performance.svg"), drawChart(chosen));
}

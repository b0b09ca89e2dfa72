// results.jsonl holds the last result of each measure. The manual's table is drawn from it.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { format } from "prettier";
import { ROOT } from "../support/scratch.mjs";

const RESULTS = join(ROOT, "test/bench/results.jsonl");
const PAGE = join(ROOT, "docs/performance.md");
const TABLE = /(?<=<!-- results -->)[^]*(?=<!-- end -->)/;
/** What a user would ask about, and how the key of the result that says it starts. */
const SHOWN = {
  "Reading a lazy field again": "later read of a lazy field by hand",
  "Calling a lazy method again": "later call of a lazy method by hand",
  "Reading an imported lazy constant again": "later read of an imported `@lazy` constant by hand",
  "Reading a lazy import again": "later read of a lazy import by hand",
  "A new object and its first read": "construction and first read by hand",
  "The same, against a caching decorator": "construction and first read of 4",
  'The same, with `"proxySafe": false`': "construction and first read, without `proxySafe`",
  "A lazy local": "lazy local by hand",
  "A lazy parameter": "`@lazy` parameter, read twice by hand",
  "A by-name call of a function": "by-name call across modules, unread by hand",
  "A by-name call of a method": "by-name call of a method across modules, unread by hand",
  "A by-name call with a rest of three": "`@byName` rest of three, unread by hand",
  "A pino call that is off": "pino call, level off by hand",
  "A winston call that is off": "winston call, level off by hand",
  "Starting with five lazy imports": "`--help` with five lazy imports ordinary",
  "A command of incur after `lazyval startup --write`": "a command of incur",
  "An object with eight lazy fields": "memory with 8 lazy fields by hand",
  "A field, a local and a call, bundled": "bundle, minified and gzipped",
  "Building rxjs with `tspc`": "`tspc` (rxjs)",
  "Building rxjs on TypeScript 7": "`lazyval` on TypeScript 7 (rxjs)",
  "A cold Vite build of rxjs": "cold Vite build on TypeScript 7 (rxjs)",
  "An edit of rxjs in Vite": "an edit in Vite on TypeScript 7 (rxjs)",
  "Diagnostics after an edit of effect, on TypeScript 7": "diagnostics after an edit",
  "What a small tsup build takes more, with pino": "what is added to a tsup build",
  "Four Jest files, beside large packages": "a Jest suite with four files",
  "Four Vitest files, beside large packages": "a Vitest suite with four files",
  "A Jest suite, with a lazy constant": "a Jest suite with local tags without",
  "A Jest suite, with a by-name logger": "a Jest suite with a by-name logger",
  "A Jest suite, with a by-name method": "a Jest suite with a by-name method",
  "A Vitest suite, with a lazy constant": "a Vitest suite with local tags without",
  "A Vitest suite, with a by-name logger": "a Vitest suite with a by-name logger",
  "A Vitest suite, with a by-name method": "a Vitest suite with a by-name method",
};

/** Which peer is the best may change from run to run. */
const keyOf = ({ measure, against }) => `${measure} ${against.replace(/.*, the best /, "")}`;

export function describe({ measure, against, figures, ratio, goal, met }) {
  const verdict = goal ? `, ${met ? "met" : "MISSED"} ${goal}` : "";
  return `${measure}: ${figures} against ${against}, ${ratio.toFixed(2)}×${verdict}`;
}

/** Puts each result in the place of the last one for the same measure. */
export async function record(...results) {
  const earlier = readFileSync(RESULTS, "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  const rounded = results.map((row) => ({ ...row, ratio: Number(row.ratio.toFixed(2)) }));
  const rows = [...new Map([...earlier, ...rounded].map((row) => [keyOf(row), row])).values()];
  writeFileSync(RESULTS, rows.map((row) => `${JSON.stringify(row)}\n`).join(""));

  const shown = Object.entries(SHOWN).flatMap(([label, start]) => {
    const row = rows.find((one) => keyOf(one).startsWith(start));
    return row ? [{ ...row, label }] : [];
  });
  const table = [
    "| What | Against | Ours / theirs | Ratio |",
    "|-|-|-|-|",
    ...shown.map(
      ({ label, against, figures, ratio }) =>
        `| ${label} | ${against.replace(/, the best.*/, "")} | ${figures} | ${ratio.toFixed(2)}× |`,
    ),
  ];
  const text = readFileSync(PAGE, "utf8").replace(TABLE, () => `\n\n${table.join("\n")}\n\n`);
  writeFileSync(PAGE, await format(text, { filepath: PAGE }));
}

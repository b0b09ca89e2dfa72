// In the manual, a `ts` block is a program. A `text` block after it is what it prints, and a
// `js output` block what it compiles to. Blocks with a title belong to the end-to-end tests.
// `options=` on a block gives compiler options.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { format } from "prettier";
import { describe, expect, test } from "vitest";
import { compile, projectOf, ROUTES, run } from "./support/compile.mjs";
import { blocksOf } from "./support/docs.mjs";
import { built, readFiles, ROOT } from "./support/scratch.mjs";

const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const EXAMPLES = PAGES.flatMap((page) =>
  blocksOf(page).flatMap((block, index, all) =>
    block.language === "ts" && !block.file && !/^(wrong|right)/.test(block.info)
      ? [{ page, ...block, next: all[index + 1] }]
      : [],
  ),
);

const ERRORS = Object.values(built("core/diagnostics/messages.js").ERRORS);
const ERROR_PAGE = blocksOf("docs/errors.md");

/** Compiles blocks side by side, in as few projects as their options allow. */
function* compileAll(blocks, route) {
  const optionsOf = ({ info }) => /options=(.*)/.exec(info)?.[1] ?? "{}";
  for (const options of new Set(blocks.map(optionsOf))) {
    const group = blocks.filter((block) => optionsOf(block) === options);
    const directory = projectOf(
      Object.fromEntries(group.map(({ code }, index) => [`${index}/main.ts`, code])),
      { moduleDetection: "force", removeComments: true, ...JSON.parse(options) },
    );
    const { errors, warnings, outputs } = compile(directory, route);
    for (const [index, block] of group.entries()) {
      const reports = [...errors, ...warnings].filter(
        ({ file }) => !file || file.startsWith(`${index}/`),
      );
      const name = `${index}/main.js`;
      yield { block, reports, output: outputs[name], trace: () => run(directory, [name])[0] };
    }
  }
}

describe.each(ROUTES)("on $name", (route) => {
  test("each example prints what the manual says", async () => {
    for (const { block, reports, output, trace } of compileAll(EXAMPLES, route)) {
      const { page, heading, next } = block;
      const check = (value) => expect.soft(value, `${page}: ${heading}`);
      check(reports).toEqual([]);
      check(trace()).toBe(next?.language === "text" ? next.code : "");
      if (next?.info === "output" && route.backEnd === "ast") {
        check(await format(output, { parser: "babel", printWidth: 100 })).toBe(next.code);
      }
    }
  });

  test("each wrong example draws its error, and each right one none", () => {
    const blocks = ERROR_PAGE.filter(({ language }) => language === "ts");
    expect(blocks.length).toBeGreaterThan(ERRORS.length);
    // A global script would share its names with the others.
    const isAlone = ({ info }) => info.includes("moduleDetection");
    const batches = [
      blocks.filter((block) => !isAlone(block)),
      ...blocks.filter(isAlone).map((block) => [block]),
    ];
    for (const { block, reports } of batches.flatMap((batch) => [...compileAll(batch, route)])) {
      const wanted = block.info.startsWith("wrong") ? [Number(/\d+/.exec(block.heading)[0])] : [];
      expect
        .soft(
          reports.map(({ code }) => code),
          `${block.heading}, ${block.info}`,
        )
        .toEqual(wanted);
    }
  });
});

test("each diagnostic has a number of its own, and the compiler reports it somewhere", () => {
  const table = built("core/diagnostics/messages.js").ERRORS;
  const source = Object.entries(readFiles(join(ROOT, "transformer")))
    .flatMap(([name, text]) => (/(?:messages|fixes)\.ts$/.test(name) ? [] : text))
    .join("");
  expect(Object.keys(table).filter((name) => !source.includes(`"${name}"`))).toEqual([]);
  expect(new Set(ERRORS.map(({ code }) => code)).size).toBe(ERRORS.length);
});

test("each link between pages leads to a heading", () => {
  const read = (page) => readFileSync(join(ROOT, page), "utf8");
  const anchorsOf = (page) =>
    [...read(page).matchAll(/^#+ (.*)|<a id="(.*?)"/gm)].map(
      ([, title, id]) =>
        id ??
        title
          .toLowerCase()
          .replace(/[^\w -]/g, "")
          .replaceAll(" ", "-"),
    );
  for (const page of PAGES) {
    for (const [, path, anchor] of read(page).matchAll(/\]\(([\w./-]+\.md)?#([\w-]+)\)/g)) {
      expect.soft(anchorsOf(path ? join(page, "..", path) : page), `in ${page}`).toContain(anchor);
    }
  }
});

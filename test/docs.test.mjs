// In the manual, a `ts` block is a program. A `text` block after it is what it prints, and a
// `js output` block what it compiles to. Blocks with a title belong to the end-to-end tests.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { format } from "prettier";
import { expect, test } from "vitest";
import { compile, projectOf, ROUTES, run } from "./support/compile.mjs";
import { blocksOf } from "./support/docs.mjs";
import { built, ROOT } from "./support/scratch.mjs";

const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const EXAMPLES = PAGES.flatMap((page) =>
  blocksOf(page).flatMap((block, index, all) =>
    block.language === "ts" && !block.file ? [{ page, ...block, next: all[index + 1] }] : [],
  ),
);

test.each(EXAMPLES)("$page: $heading", async ({ code, next }) => {
  for (const route of ROUTES) {
    const directory = projectOf(
      { "main.ts": code },
      { moduleDetection: "force", removeComments: true },
    );
    const { errors, outputs } = compile(directory, route);
    expect(errors).toEqual([]);
    expect(run(directory)).toEqual([next.language === "text" ? next.code : ""]);
    if (next.language === "text" || route.backEnd !== "ast") continue;
    expect(await format(outputs["main.js"], { parser: "babel", printWidth: 100 })).toBe(next.code);
  }
});

test("the error reference is made from the table of errors", async () => {
  const entries = Object.values(built("errors.js").ERRORS);
  expect(entries.map(({ code }) => code)).toEqual(entries.map((_, index) => 77001 + index));
  const sections = entries.map(({ code, title, cause, fix }) =>
    `## ${code}\n\n${title}.\n\n\`\`\`text\n${cause}\n${fix}\n\`\`\`\n`.replace(/\{\d\}/g, "…"),
  );
  const page = `# Errors

Each fails the build in every host, and \`@ts-ignore\`, \`@ts-nocheck\` and \`--noCheck\` do not hide it. If a compiler
emits the file all the same, the output throws as it loads. The numbers never change. \`npm run golden\` makes this page.

${sections.join("\n")}`;
  await expect(page).toMatchFileSnapshot(join(ROOT, "docs/errors.md"));
});

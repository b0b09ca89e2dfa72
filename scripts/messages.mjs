// Makes the compiler's table of diagnostics from docs/errors.md, the one place where they are written.
import { readFileSync, writeFileSync } from "node:fs";

const ENTRY =
  /^<a id="(\d+)" data-name="(\w+)"><\/a>\s+## (Error|Warning) \1: .*\s+```text\s+(.*)\s+(.*)\s+```$/gm;

const page = readFileSync("docs/errors.md", "utf8");
const entries = [...page.matchAll(ENTRY)].map(([, code, name, kind, cause, fix]) => {
  // Details are passed in the order in which the message first names them.
  const details = [...new Set(`${cause}${fix}`.match(/\{\w+\}/g))];
  const text = `${cause} ${fix}`.replace(/\{\w+\}/g, (detail) => `{${details.indexOf(detail)}}`);
  return [name, { code: Number(code), isWarning: kind === "Warning", text }];
});
const table = Object.fromEntries(entries);
if (Object.keys(table).length !== page.match(/^## /gm).length) {
  throw new Error("An entry of docs/errors.md is malformed, or has the name of another.");
}
writeFileSync(
  "transformer/core/diagnostics/messages.ts",
  `// Made by scripts/messages.mjs from docs/errors.md. Edit that page.
export const ERRORS = ${JSON.stringify(table, null, 2)};

export type ErrorName = keyof typeof ERRORS;
`,
);

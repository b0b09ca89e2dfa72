// Each fixture as a project of its own. `npm run golden` refreshes the outputs, never the traces.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { compile, projectOf, ROUTES, run } from "./support/compile.mjs";
import { expectedErrors, FIXTURES, summarize } from "./support/fixtures.mjs";

const bundle = (files) =>
  Object.entries(files)
    .map(([name, text]) => `// ----- ${name}\n${text}`)
    .join("");

describe.each(FIXTURES)("$name", (fixture) => {
  test.each(ROUTES)("on $name", async (route) => {
    const directory = projectOf(fixture.sources, fixture.options);
    const { errors, warnings, outputs, lowered } = compile(directory, route);
    const golden = (name) => join(fixture.directory, name);
    const show = ({ file, line, column, code, text }) =>
      `${file}(${line},${column}): TS${code}: ${text}\n`;
    const shown = errors.map(show);
    expect(summarize(errors), shown.join("")).toEqual(expectedErrors(fixture));

    if (fixture.trace === undefined) {
      expect(errors).not.toEqual([]);
      await expect(shown.filter((line) => line.includes("lazyval:")).join("")).toMatchFileSnapshot(
        golden("errors.snap"),
      );
      // What is emitted despite an error of ours must not run.
      const refused = errors.find(({ file, code }) => file === "main.ts" && code > 77000);
      if (refused) expect(run(directory)[0]).toMatch(/^crashed: Error: lazyval: /);
      return;
    }
    expect(run(directory)).toEqual([fixture.trace]);
    const warned = warnings.map(show).sort().join("");
    expect(summarize(warnings), warned).toEqual(expectedErrors(fixture, "warning"));
    if (warned) await expect(warned).toMatchFileSnapshot(golden("warnings.snap"));
    if (route.version === 7) return;
    await expect(bundle(route.backEnd === "ast" ? outputs : lowered)).toMatchFileSnapshot(
      golden(`${route.backEnd}.snap`),
    );
  });
});

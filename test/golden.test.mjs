// Each fixture as a project of its own. `npm run golden` refreshes the outputs, never the traces.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { compile, projectOf, ROUTES, run } from "./support/compile.mjs";
import { expectedErrors, FIXTURES, projectsOf, summarize } from "./support/fixtures.mjs";

const bundle = (files) =>
  Object.entries(files)
    .map(([name, text]) => `// ----- ${name}\n${text}`)
    .join("");

const show = ({ file, line, column, code, text }) =>
  `${file}(${line},${column}): TS${code}: ${text}\n`;

describe.each(FIXTURES)("$name", (fixture) => {
  const routes = ROUTES.filter(({ version }) => version < 7 || fixture.trace === undefined);
  test.each(routes)("on $name", async (route) => {
    const directory = projectOf(fixture.sources, fixture.options);
    const { errors, warnings, outputs, lowered } = compile(directory, route);
    const golden = (name) => join(fixture.directory, name);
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
    await expect(bundle(route.backEnd === "ast" ? outputs : lowered)).toMatchFileSnapshot(
      golden(`${route.backEnd}.snap`),
    );
  });
});

// Side by side, since each run of that compiler starts several processes.
test("the fixtures with traces, on TypeScript 7", async () => {
  for (const { group, directory, errors, warnings } of projectsOf(
    FIXTURES.filter(({ trace }) => trace),
    { version: 7 },
  )) {
    expect(errors).toEqual([]);
    const traces = run(
      directory,
      group.map(({ name }) => `${name}/main.js`),
    );
    for (const [index, fixture] of group.entries()) {
      expect.soft(traces[index], fixture.name).toBe(fixture.trace);
      const own = warnings
        .filter(({ file }) => file.startsWith(`${fixture.name}/`))
        .map((warning) => ({ ...warning, file: warning.file.slice(fixture.name.length + 1) }));
      expect.soft(summarize(own), fixture.name).toEqual(expectedErrors(fixture, "warning"));
      if (own.length) {
        await expect(own.map(show).sort().join("")).toMatchFileSnapshot(
          join(fixture.directory, "warnings.snap"),
        );
      }
    }
  }
});

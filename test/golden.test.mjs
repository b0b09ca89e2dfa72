// Each fixture as a project of its own. `npm run golden` refreshes the outputs, never the traces.
import { join } from "node:path";
import { transformSync } from "esbuild";
import { format } from "prettier";
import { describe, expect, test } from "vitest";
import { compile, projectOf, ROUTES, run } from "./support/compile.mjs";
import { expectedErrors, FIXTURES, projectsOf, summarize } from "./support/fixtures.mjs";

const bundle = (files) =>
  Object.entries(files)
    .map(([name, text]) => `// ----- ${name}\n${text}`)
    .join("");

const show = ({ file, line, column, code, text }) =>
  `${file}(${line},${column}): TS${code}: ${text}\n`;

/** Without layout and comments, and the imports and empty exports that only a second parse finds unused. */
const bare = (code, name) =>
  transformSync(code, {
    loader: name.endsWith(".json") ? "json" : "jsx",
    jsx: "preserve",
    minifyWhitespace: true,
    legalComments: "none",
  })
    .code.replace(
      /export\{\};|import(?:\{[^}]*\}|\*as \w+ )from"lazyval\/runtime";|const runtime_1=require\("lazyval\/runtime"\);/g,
      "",
    )
    .replaceAll("};", "}")
    .replaceAll(";", ";\n");
const mapFiles = async (files, change) =>
  Object.fromEntries(
    await Promise.all(
      Object.entries(files).map(async ([name, text]) => [name, await change(text, name)]),
    ),
  );

describe.each(FIXTURES)("$name", (fixture) => {
  const golden = (name) => join(fixture.directory, name);
  const compileOn = (route) => {
    const directory = projectOf(fixture.sources, fixture.options);
    const result = compile(directory, route);
    const shown = result.errors.map(show);
    expect(summarize(result.errors), shown.join("")).toEqual(expectedErrors(fixture));
    return { ...result, directory, shown };
  };

  if (fixture.trace === undefined) {
    test.each(ROUTES)("is refused on $name", async (route) => {
      const { errors, shown, directory } = compileOn(route);
      expect(errors).not.toEqual([]);
      await expect(shown.filter((line) => line.includes("lazyval:")).join("")).toMatchFileSnapshot(
        golden("errors.snap"),
      );
      // What is emitted despite an error of ours must not run.
      const refused = errors.find(({ file, code }) => file === "main.ts" && code > 77000);
      if (refused) expect(run(directory)[0]).toMatch(/^crashed: Error: lazyval: /);
    });
    return;
  }

  test("runs, and comes out the same on both back ends", async () => {
    const [ast, text] = ROUTES.filter(({ version }) => version < 7).map(compileOn);
    for (const { directory, warnings } of [ast, text]) {
      expect(run(directory)).toEqual([fixture.trace]);
      const warned = warnings.map(show).sort().join("");
      expect(summarize(warnings), warned).toEqual(expectedErrors(fixture, "warning"));
      if (warned) await expect(warned).toMatchFileSnapshot(golden("warnings.snap"));
    }
    const formatted = await mapFiles(ast.outputs, (code, name) =>
      format(code, { parser: name.endsWith(".json") ? "json" : "babel", printWidth: 100 }),
    );
    await expect(bundle(formatted)).toMatchFileSnapshot(golden("output.snap"));
    // For legacy decorators, TypeScript emits by what it has found in the text that it parsed.
    if (fixture.options.experimentalDecorators) return;
    expect(await mapFiles(text.outputs, bare)).toEqual(await mapFiles(ast.outputs, bare));
  });
});

/** TypeScript's printer joins a list of parameters, of declarations or in a pattern on one line, with or without us. */
const JOINED =
  /^(?:calls\/in-every-position|parameters\/read-by-an-ordinary-default|runtime\/is-initialized-and-reset|modules\/(?:dynamic-import|globs-and-scripts))\//;

// Formatted first, since fixtures are written densely. Side by side, to save time.
test.each(ROUTES.filter(({ version }) => version < 7))(
  "sources of 100 columns give lines of at most 140 on $name",
  async (route) => {
    const tidy = (text) =>
      format(text, { parser: "typescript", printWidth: 100 }).catch(() =>
        format(text, { parser: "babel-ts", printWidth: 100 }),
      );
    const fixtures = await Promise.all(
      FIXTURES.filter(({ trace }) => trace).map(async (one) => ({
        ...one,
        sources: await mapFiles(one.sources, tidy),
      })),
    );
    for (const { outputs, lowered } of projectsOf(fixtures, route)) {
      const long = Object.entries(route.backEnd === "ast" ? outputs : lowered)
        .filter(([name]) => route.backEnd === "text" || !JOINED.test(name))
        .flatMap(([name, code]) =>
          code
            .split("\n")
            .flatMap((line) =>
              line.length > 140 && /\$(?:lazy|byName|call|new|mode)/.test(line)
                ? [`${name}: ${line}`]
                : [],
            ),
        );
      expect.soft(long).toEqual([]);
    }
  },
);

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

// The fixtures' traces under other compilers and options. Fixtures with the same options share a project.
import { describe, expect, test } from "vitest";
import { compile, projectOf, run } from "../support/compile.mjs";
import { expectedErrors, FIXTURES, projectsOf, summarize } from "../support/fixtures.mjs";
import { inTurn } from "../support/slow.mjs";

const CONFIGURATIONS = [
  { target: "es2015", module: "commonjs" },
  { target: "es2015", module: "esnext", useDefineForClassFields: true, importHelpers: true },
  { target: "es2020", module: "commonjs", useDefineForClassFields: true, importHelpers: true },
  { target: "es2020", module: "esnext", verbatimModuleSyntax: true, removeComments: true },
  { target: "es2022", module: "commonjs", useDefineForClassFields: false },
  { target: "esnext", module: "esnext", useDefineForClassFields: false, proxySafe: false },
];
const ROUTES = [
  ...CONFIGURATIONS.flatMap((options, row) =>
    [
      { version: 6, backEnd: "ast" },
      { version: 6, backEnd: "text" },
      { version: 7, backEnd: "text" },
    ].map((route, column) => ({ ...route, options, ...inTurn(row, column, 3) })),
  ),
  ...[5.5, 5.9].flatMap((version, row) =>
    [
      { backEnd: "ast", options: CONFIGURATIONS[0] },
      { backEnd: "text", options: { target: "es2022", module: "commonjs" } },
      { backEnd: "ast", options: { target: "es2022" } },
    ].map((route, column) => ({ ...route, version, ...inTurn(row, column, 3) })),
  ),
];

describe.each(
  ROUTES.map((route) => ({ ...route, shown: JSON.stringify(route.options).replaceAll('"', "") })),
)("TypeScript $version, $backEnd back end", (route) => {
  test(`traces hold with ${route.shown}`, { tags: route.tags }, () => {
    for (const { group, directory, errors } of projectsOf(
      FIXTURES.filter(({ trace }) => trace),
      route,
    )) {
      expect(errors).toEqual([]);
      const traces = run(
        directory,
        group.map(({ name }) => `${name}/main.js`),
      );
      const byName = (trace) =>
        Object.fromEntries(group.map((fixture, index) => [fixture.name, trace(fixture, index)]));
      expect.soft(byName((_, index) => traces[index])).toEqual(byName(({ trace }) => trace));
    }
  });
});

test.each([5.5, 5.9])("TypeScript %s reports the same errors of ours", (version) => {
  const isOurs = (error) => / 77\d{3}$/.test(error);
  for (const { group, errors } of projectsOf(
    FIXTURES.filter(({ trace }) => !trace),
    { version },
  )) {
    const expected = group.flatMap((fixture) =>
      expectedErrors(fixture).map((error) => `${fixture.name}/${error}`),
    );
    expect(summarize(errors).filter(isOurs)).toEqual(expected.filter(isOurs).sort());
  }
});

test("a target below ES2015 is an error, but only for files that need lowering", () => {
  const sources = {
    "main.ts": "/** @lazy */ export const a = 1;",
    "other.ts": "export const b = 1;",
  };
  expect(
    summarize(compile(projectOf(sources, { target: "es5" }), { version: 5.9 }).errors),
  ).toEqual(["main.ts:1 77023"]);
});

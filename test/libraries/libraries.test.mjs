import { rmSync } from "node:fs";
import { transformSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { compareNames } from "../support/binder.mjs";
import { compile, ROUTES } from "../support/compile.mjs";
import { Project } from "../support/environments.mjs";
import { planBothWays } from "../support/oracle.mjs";
import { ENTRY, readFiles } from "../support/scratch.mjs";
import { configWith, sourcesOf, withLogger } from "./sources.mjs";
import { addAllTags, addHarmlessTags, muchCalled } from "./tagger.mjs";

test.each(["rxjs", "zod"])("%s is emitted byte for byte as without us", (library) => {
  const options = { declaration: true, declarationMap: true, sourceMap: true };
  // One file with tags of every sort, so that the analysis really looks at all the others.
  const tagged = `/** @lazy */ export const value = 1;
    export class Tagged { /** @lazy */ value = 1; /** @lazy */ next = 1; error(/** @byName */ value: number) {} }`;
  const project = new Project("libraries", {
    ...sourcesOf(library),
    "src/tagged.ts": tagged,
    "tsconfig.json": configWith(options),
  });
  const [theirs, ours] = ["node ../../node_modules/typescript/bin/tsc", "tspc"].map((command) => {
    rmSync(project.path("dist"), { recursive: true, force: true });
    const { output } = project.try(command);
    return { output, files: readFiles(project.path("dist")) };
  });
  expect(ours.output).toBe(theirs.output);
  expect(Object.keys(ours.files)).toEqual(Object.keys(theirs.files));
  expect(Object.keys(ours.files).length).toBeGreaterThan(400);
  expect(
    Object.keys(ours.files).filter(
      (name) => ours.files[name] !== theirs.files[name] && !name.startsWith("tagged."),
    ),
  ).toEqual([]);
  expect(ours.files["tagged.js"]).toContain("$lazyval.members");
});

describe.each(["rxjs", "zod", "effect"])("%s with everything tagged", (library) => {
  test.each(ROUTES)("gives valid output on $name", (route) => {
    const { sources, count } = addAllTags(sourcesOf(library));
    const project = new Project("libraries", {
      ...sources,
      // Tags on everything draw many warnings, which would keep those files from being lowered.
      "tsconfig.json": configWith({
        outDir: "out",
        noCheck: true,
        plugins: [{ ...ENTRY, strict: false }],
      }),
    });
    const { errors, outputs } = compile(project.directory, route);
    const invalid = Object.entries(outputs).flatMap(([name, code]) => {
      try {
        transformSync(code, { format: "esm" });
        return [];
      } catch (error) {
        return error.errors.map(({ text, location }) => `${name}:${location.line}: ${text}`);
      }
    });
    // The script cannot foresee every rule. A file that breaks one is refused, not lowered.
    const refused = new Set(errors.map(({ file }) => file)).size;
    console.log(
      `${library}: ${count} tags in ${Object.keys(outputs).length} files, ${refused} refused`,
    );
    expect(errors.filter(({ text }) => !text.startsWith("lazyval:"))).toEqual([]);
    expect(invalid).toEqual([]);
    expect(refused).toBeLessThan(Object.keys(outputs).length / 5);
    rmSync(project.directory, { recursive: true });
  });
});

test.each(["rxjs", "zod", "effect"])("%s is planned alike by names and by types", (library) => {
  for (const { sources } of [muchCalled(sourcesOf(library), 20), withLogger(library)]) {
    const project = new Project("libraries", { ...sources, "tsconfig.json": configWith({}) });
    const { byNames, oracle } = planBothWays(project.directory);
    expect(Object.keys(oracle).length).toBeGreaterThan(5);
    expect(byNames).toEqual(oracle);
  }
});

test.each(["rxjs", "zod", "effect"])(
  "%s's names are resolved as TypeScript resolves them",
  (library) => {
    const project = new Project("libraries", {
      ...sourcesOf(library),
      "tsconfig.json": configWith({}),
    });
    const { names, differences } = compareNames(project.directory);
    console.log(`${library}: ${names} names`);
    expect(differences).toEqual([]);
    expect(names).toBeGreaterThan(4000);
  },
);

test("zod's own tests pass as before when it is tagged harmlessly", () => {
  const [library, withTests] = [sourcesOf("zod"), sourcesOf("zod", { withTests: true })];
  const { sources, count } = addHarmlessTags(library);
  const entries = {
    zod: "index",
    "zod/v3": "v3/index",
    "zod/v4": "v4/index",
    "zod/mini": "mini/index",
    "zod/v4/mini": "v4/mini/index",
    "zod/v4/core": "v4/core/index",
    "zod/v4/locales": "v4/locales/index",
    "zod/locales": "locales/index",
  };
  const paths = Object.fromEntries(
    Object.entries(entries).map(([name, file]) => [name, [`./src/${file}.ts`]]),
  );
  const passing = (files, plugins) => {
    const project = new Project("libraries", {
      ...files,
      "tsconfig.json": configWith({ paths }),
      "vitest.config.mjs": `import lazyval from "lazyval/vite";\nexport default { plugins: [${plugins}], resolve: { tsconfigPaths: true } };`,
    });
    project.try("vitest run --reporter=json --outputFile=report.json");
    return JSON.parse(project.read("report.json")).testResults.flatMap(
      ({ name, assertionResults }) =>
        assertionResults
          .filter(({ status }) => status === "passed")
          .map(({ fullName }) => `${name.replace(project.directory, "")}: ${fullName}`),
    );
  };
  const before = passing(withTests, "");
  const after = new Set(passing({ ...withTests, ...sources }, "lazyval()"));
  console.log(`zod: ${count} tags, ${before.length} tests passed before`);
  expect(count).toBeGreaterThan(500);
  expect(before.length).toBeGreaterThan(1000);
  expect(before.filter((name) => !after.has(name))).toEqual([]);
});

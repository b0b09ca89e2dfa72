// Every host fails on a warning, and with "strict" off shows it and succeeds.
import { expect, test } from "vitest";
import { recipe } from "../support/docs.mjs";
import { Project, tsconfig } from "../support/environments.mjs";
import { ENTRY } from "../support/scratch.mjs";

const SOURCE = `function debug(/** @byName */ message: unknown) {}
debug(() => "text");
export {};
`;
const RECIPES = ["Vite", "Rollup", "Rolldown", "esbuild", "webpack", "Rspack", "Node"];
const HOSTS = [
  [6, { command: "tspc --noEmitOnError" }],
  [6, { command: "tspc --incremental" }],
  [6, { command: "lazyval -b" }],
  [7, { command: "lazyval --noEmitOnError" }],
  [6, recipe("ts-loader")],
  ...RECIPES.map((name) => [6, recipe(name)]),
  [7, recipe("Vite")],
];

test.each(HOSTS.map(([version, host]) => ({ version, ...host })))(
  "$command on TypeScript $version",
  ({ version, files, command }) => {
    const project = new Project(version, {
      ...files,
      "src/main.ts": SOURCE,
      "tsconfig.json": tsconfig({ plugins: [{ ...ENTRY, strict: false }] }),
    });
    const warned = project.try(command);
    expect(
      warned.output.match(/main\.ts\(2,7\): warning TS77036: lazyval: /g),
      warned.output,
    ).toHaveLength(1);
    expect(warned.status).toBe(0);

    project.write({ "tsconfig.json": tsconfig() });
    const refused = project.try(command);
    expect(refused.output).toMatch(/TS77036/);
    expect(refused.output).not.toMatch(/warning TS/);
    expect(refused.status).not.toBe(0);
  },
);

// Configs that a preset or a function makes, to which `lazyval.addTo` gives the plugin.
import { expect, test } from "vitest";
import { recipe } from "../support/docs.mjs";
import { Project, SHOP } from "../support/environments.mjs";

test("the manual's example builds", () => {
  const { files, command } = recipe("A computed config");
  const project = new Project(7, { ...SHOP.files, ...files });
  expect(project.run(`${command} >&2 && node dist/main.js`)).toBe(SHOP.trace);
});

const PRESET = `import esbuild from "rollup-plugin-esbuild";
export const preset = (dir) => ({ input: "src/main.ts", output: { dir }, external: [/^lazyval\\//], plugins: esbuild() });`;

test.each([
  ["rollup", 'preset("dist")'],
  ["rollup", 'function (args) {\n  return Array.from(["other", "dist"], preset);\n}'],
  ["rolldown", 'Promise.resolve([preset("dist")])'],
])("init gives %s the plugin, where its config is %s", (tool, config) => {
  const project = new Project(6, {
    ...SHOP.files,
    "package.json": {
      type: "module",
      dependencies: { lazyval: "*" },
      scripts: { build: `${tool} -c` },
    },
    "node_modules/preset/index.mjs": PRESET,
    [`${tool}.config.mjs`]: `import { preset } from "preset/index.mjs";\n\nexport default ${config}\n`,
  });
  const output = () => project.try(`${tool} -c >&2 && node dist/main.js`).stdout;
  expect(project.try("lazyval doctor").status).toBe(1);
  expect(output()).not.toBe(SHOP.trace);
  project.run("lazyval init && lazyval doctor");
  expect(output()).toBe(SHOP.trace);
});

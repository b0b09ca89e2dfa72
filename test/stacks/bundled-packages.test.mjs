// The external packages behind a lazy import, in a bundle for Node.
import { SourceMap } from "node:module";
import { dirname } from "node:path";
import { describe, expect, test } from "vitest";
import { Project, tsconfig } from "../support/environments.mjs";
import { nodeOf } from "../support/nodes.mjs";
import { readFiles } from "../support/scratch.mjs";

const packageOf = (name, type, code) => ({
  [`node_modules/${name}/package.json`]: { name, type, main: "index.js" },
  [`node_modules/${name}/index.js`]: `console.log("${name} loads");\n${code}`,
  [`node_modules/${name}/index.d.ts`]:
    "export let count: number, bump: any, Shape: any, who: any;\nexport type Options = {};\nexport default bump;",
});
const EXTERNALS = ["counter", "plain", "effect", "shared", "inner", "nested", "direct"];
const FILES = {
  ...packageOf(
    "counter",
    "module",
    "export let count = 0;\nexport const bump = () => ++count;\nexport class Shape {}",
  ),
  ...packageOf("plain", "commonjs", 'module.exports = () => "called";'),
  ...Object.assign(
    {},
    ...EXTERNALS.slice(2).map((name) => packageOf(name, "module", "export const count = 1;")),
  ),
  ...packageOf("bundled", "module", 'import "./optional.cjs";\nexport { count } from "inner";'),
  "node_modules/bundled/optional.cjs": 'try { require("absent"); } catch {}',
  "package.json": {
    type: "module",
    dependencies: Object.fromEntries(EXTERNALS.map((name) => [name, "*"])),
  },
  "tsconfig.json": tsconfig({ lib: ["es2022", "dom"] }),
  "src/main.ts": `import { Options } from "counter";
import { count as shared } from "shared";
import { count } from /** @lazy */ "direct";
import { later, work } from /** @lazy */ "./work.js";
const options: Options = { shared };
console.log("start", options);
setTimeout(() => {
  console.log(work());
  console.log(later(), count);
});`,
  "src/other.ts": 'import { work } from /** @lazy */ "./work.js";\nexport default () => work();',
  "src/work.ts": `import { deep } from "./deep.js";
import { count } from /** @lazy */ "nested";
export const work = () => JSON.stringify(deep);
export const later = () => count;`,
  "src/deep.ts": `import "effect";
import * as all from "counter";
import { bump, count, Shape } from "counter";
import call from "plain";
import { count as shared } from "shared";
import { count as inner } from "bundled";
bump();
const hides = (count: number) => count;
export const deep = [{ count }, all.count, hides(5), new Shape(), call(), shared, inner, "marker"];`,
};
const BEHIND = ["bundled", "counter", "effect", "inner", "plain"].map((name) => `${name} loads`);
const RESULT = '[{"count":1},1,5,{},"called",1,1,"marker"]';

const ENTRIES = ["src/main.ts", "src/other.ts"];
const external = [...EXTERNALS, "absent"];
const configOf = (plugin, options) =>
  `import lazyval from "lazyval/${plugin}";\nconst options = ${JSON.stringify(options)};\n`;
const TOOLS = {
  esbuild: (options) => ({
    "build.mjs": `${configOf("esbuild", { entryPoints: ENTRIES, bundle: true, platform: "node", outdir: "dist", external, ...options })}
await (await import("esbuild")).build({ ...options, plugins: [lazyval()] });`,
  }),
  rolldown: ({ splitting, ...output }) => ({
    "build.mjs": `${configOf("rolldown", { input: splitting ? ENTRIES : ENTRIES[0], platform: "node", external, output: splitting ? output : { ...output, file: "dist/main.js" } })}
await (await import("rolldown")).build({ ...options, plugins: [lazyval()] });`,
  }),
  tsup: (options) => ({
    "build.mjs": `${configOf("esbuild", { entry: ENTRIES, external, splitting: false, ...options })}
await (await import("tsup")).build({ ...options, esbuildPlugins: [lazyval()] });`,
  }),
  tsdown: (options) => ({
    "build.mjs": `${configOf("rolldown", { entry: ENTRIES, external, dts: false, ...options })}
await (await import("tsdown")).build({ ...options, plugins: [lazyval()] });`,
  }),
};

function build(tool, options, files) {
  const project = new Project("consumers", { ...FILES, ...TOOLS[tool](options), ...files });
  project.programs = [dirname(nodeOf(24))];
  return { project, ...project.try("node build.mjs") };
}

describe.each(Object.keys(TOOLS))("%s", (tool) => {
  const variants = [
    { format: "esm" },
    { format: "esm", minify: true, sourcemap: true },
    // tsdown always splits.
    ...(tool === "tsdown" ? [] : [{ format: "esm", splitting: true, sourcemap: true }]),
    { format: "cjs" },
    { format: "cjs", minify: true },
    ...(/esbuild|tsdown/.test(tool) ? [] : [{ format: "cjs", splitting: true }]),
    ...(tool === "tsdown"
      ? ["esm", "cjs"].map((format) => ({ format, unbundle: true, sourcemap: true }))
      : []),
    ...(tool === "tsdown" ? [{ format: "esm", unbundle: true, minify: true, dts: true }] : []),
    ...(tool === "tsup" ? ["esm", "cjs"].map((format) => ({ format, treeshake: true })) : []),
  ];

  test.each(variants)("loads them at the first read, with %j", (options) => {
    const { project, status, output } = build(tool, options);
    expect([status, output.includes("lazyval: note")], output).toEqual([0, false]);
    project.write({
      "dist/package.json": { type: options.format === "esm" ? "module" : "commonjs" },
    });
    for (const node of [20, 24]) {
      const lines = project
        .run(`${nodeOf(node)} dist/main.*js`)
        .trim()
        .split("\n");
      expect([...lines.slice(0, 2), ...lines.slice(2, 7).sort(), ...lines.slice(7)]).toEqual([
        "shared loads",
        "start { shared: 1 }",
        ...BEHIND,
        RESULT,
        "nested loads",
        "direct loads",
        "1 1",
      ]);
    }
    if (options.format === "cjs") return;
    expect(project.run("node --no-experimental-require-module dist/main.*js")).toContain(
      `${RESULT}\n1 1\n`,
    );
    if (!options.sourcemap) return;
    const files = readFiles(project.path("dist"));
    const [name, code] = Object.entries(files).find(
      ([one, text]) => one.endsWith("js") && text.includes("marker"),
    );
    const before = code.slice(0, code.indexOf("marker") - 1).split("\n");
    const entry = new SourceMap(JSON.parse(files[`${name}.map`])).findEntry(
      before.length - 1,
      before.at(-1).length,
    );
    const source = FILES["src/deep.ts"].split("\n");
    expect(entry.originalSource).toMatch(/(?:^|\/)src\/deep\.ts$/);
    expect(source[entry.originalLine].slice(entry.originalColumn)).toBe('"marker"];');
  });

  test.each(
    variants.filter(({ splitting, minify }) => splitting || (tool === "tsdown" && !minify)),
  )("serves one entry late and another at once from a shared chunk, with %j", (options) => {
    const other = 'import { work } from "./work.js";\nconsole.log("start");\nconsole.log(work());';
    const { project } = build(tool, options, { "src/other.ts": other });
    project.write({
      "dist/package.json": { type: options.format === "esm" ? "module" : "commonjs" },
    });
    expect(project.run("node dist/main.*js")).toMatch(/^shared loads\nstart/);
    const lines = project.run("node --import tsx dist/other.*js").split("\n");
    expect([...lines.slice(0, 6).sort(), ...lines.slice(6)]).toEqual([
      ...BEHIND,
      "shared loads",
      "start",
      RESULT,
      "",
    ]);
  });

  test("refuses a top-level await behind a lazy import", () => {
    const { status, output } = build(
      tool,
      { format: "esm" },
      { "src/deep.ts": "export const deep = await 1;" },
    );
    expect([status, output]).toEqual([
      1,
      expect.stringMatching(/(?=[^]*top-level await)[^]*deep\.ts/),
    ]);
  });

  test("leaves a package with a top-level await at the top, and runs none while it builds", () => {
    const { project, output } = build(
      tool,
      { format: "esm" },
      {
        "node_modules/inner/index.js": 'export { count } from "./deep.js";',
        "node_modules/inner/deep.js": 'console.log("inner loads");\nexport const count = await 1;',
      },
    );
    expect(output.match(/lazyval: note: \S+|\w+ loads$/gm)).toEqual(["lazyval: note: 'inner'"]);
    expect(project.run("node dist/main.*js")).toMatch(
      /^(?:(?:shared|inner) loads\n){2}start[^]*marker/,
    );
  });

  test("loads them as usual, and says so, if the package would lack the side files", () => {
    const { project, output } = build(
      tool,
      { format: "esm" },
      {
        "package.json": { ...FILES["package.json"], files: ["dist/*.{js,mjs}"] },
      },
    );
    expect(output.match(/lazyval: note: .*/g)).toEqual([
      expect.stringContaining('"files" in package.json'),
    ]);
    expect(project.run("test ! -e dist/_lazyval && node dist/main.*js")).toContain(RESULT);
  });
});

test.each([
  ["export const deep = await 1;", "A @lazy import that leads"],
  ['export { count as deep } from "inner";', "'inner' seems"],
])("under `unbundle`, a top-level await makes an ordinary import: %s", (deep, note) => {
  const files = {
    "src/deep.ts": deep,
    "node_modules/inner/index.js": "export const count = await 1;",
  };
  const { project, output } = build("tsdown", { format: "esm", unbundle: true }, files);
  expect(output).toContain(`lazyval: note: ${note}`);
  expect(project.run("node dist/main.mjs")).toBe(
    "shared loads\nstart { shared: 1 }\n1\nnested loads\ndirect loads\n1 1\n",
  );
});

test("a module that esbuild also reaches by a computed path gets its packages", () => {
  const { project } = build(
    "esbuild",
    { format: "esm" },
    {
      "src/main.ts": `import { one } from /** @lazy */ "./parts/one.js";
export const later = () => one;
await import(\`./parts/\${String("one")}.ts\`);`,
      "src/parts/one.ts": 'import "effect";\nexport const one = 1;',
    },
  );
  expect(project.run("node dist/main.js")).toBe("effect loads\n");
});

test("tsdown's declarations are left alone", () => {
  const other = 'export { Shape } from "counter";\nexport type { Options } from "counter";';
  const { project } = build("tsdown", { format: "esm", dts: true }, { "src/other.ts": other });
  expect(project.read("dist/other.d.mts")).toMatch(
    /^import [^\n]* from "counter";\nexport [^\n]*\s*$/,
  );
  expect(project.run("node dist/main.mjs")).toMatch(/^shared loads\nstart/);
});

test.each(["tsdown", "tsup"])("%s builds both formats at once", (tool) => {
  const { project } = build(tool, { format: ["esm", "cjs"] });
  for (const file of [tool === "tsup" ? "main.js" : "main.mjs", "main.cjs"]) {
    expect(project.run(`node dist/${file}`)).toMatch(/^shared loads\nstart[^]*marker/);
  }
});

test("Vite's build for a server loads them at the first read", () => {
  const project = new Project("consumers", {
    ...FILES,
    "vite.config.mjs":
      'import lazyval from "lazyval/vite";\nexport default { plugins: [lazyval()] };',
  });
  expect(project.run("vite build --ssr src/main.ts >&2 && node dist/main.js")).toMatch(
    /^shared loads\nstart[^]*marker/,
  );
});

test("esbuild's second build gives what its first did", () => {
  const files = TOOLS.esbuild({ format: "esm", sourcemap: true });
  const twice = `const context = await (await import("esbuild")).context({ ...options, plugins: [lazyval()] });
await context.rebuild();
(await import("node:fs")).cpSync("dist", "first", { recursive: true });
await context.rebuild();
await context.dispose();`;
  const { project } = build(
    "esbuild",
    {},
    { "build.mjs": files["build.mjs"].replace(/^await .*/m, twice) },
  );
  expect(project.run("node dist/main.js")).toMatch(/^shared loads\nstart/);
  expect(readFiles(project.path("dist"))).toEqual(readFiles(project.path("first")));
});

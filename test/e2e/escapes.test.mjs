// Ways in which code could get past a host unlowered, stale, or with the user's settings ignored.
import { describe, expect, onTestFinished, test } from "vitest";
import { recipe } from "../support/docs.mjs";
import { Project, settle, tsconfig, until } from "../support/environments.mjs";
import { nodeOf } from "../support/nodes.mjs";
import { ENTRY } from "../support/scratch.mjs";

const LOG =
  "export function skip(/** @byName */ value: unknown): void {}\n/** @lazy */ export const isAdmin = false;\n";
const probe = (path = "./log.js") =>
  `import { skip } from "${path}";\nlet ran = false;\nskip((ran = true));\nconsole.log(ran ? "eager" : "deferred");\n`;
const FILES = { "src/log.ts": LOG, "src/main.ts": probe() };
/** For a method whose tag its interface lacks at first. */
const LENIENT = { plugins: [{ ...ENTRY, strict: false }] };

/** A project with a recipe's config, in which `from` has become `to`. */
function withRecipe(name, files, from = "", to = "") {
  const found = recipe(name);
  const [[file, text]] = Object.entries(found.files);
  const project = new Project(6, { ...FILES, [file]: text.replace(from, to), ...files });
  return {
    project,
    command: found.command,
    build: () => project.run(`${found.command} >&2 && node dist/main.js`),
  };
}

async function expectInTime(project, watcher, text) {
  await until(() => project.try("node dist/main.js").output === text, watcher.output);
  await settle();
}

test.each(["Vite", "Rollup", "Rolldown", "esbuild", "webpack", "Rspack"])(
  "%s refuses uncompiled code that reads a tagged constant",
  (name) => {
    const { project, command } = withRecipe(name, {
      "src/main.ts": 'import "./plain.js";\n',
      "src/plain.js":
        'import { isAdmin } from "./log.ts";\nconsole.log(isAdmin ? "admin" : "guest");\n',
    });
    expect(project.try(command)).toMatchObject({
      status: 1,
      output: expect.stringMatching(/TS77028.*plain\.js reads a tagged constant/),
    });
    project.write({ "tsconfig.json": tsconfig({ allowJs: true }) });
    expect(project.run(`${command} >&2 && node dist/main.js`)).toBe("guest\n");
  },
);

describe("Vite", () => {
  test("lowers a worker in a build", () => {
    const { project } = withRecipe("Vitest", {
      "index.html": '<script type="module" src="/src/page.ts"></script>',
      "src/page.ts": 'new Worker(new URL("./main.ts", import.meta.url), { type: "module" });',
    });
    expect(project.run("vite build -c vitest.config.mjs >&2 && node dist/assets/main-*.js")).toBe(
      "deferred\n",
    );
  });

  test("lowers a package that it bundles ahead", () => {
    const { project } = withRecipe("Vitest", {
      "index.html": '<script type="module" src="/src/main.ts"></script>',
      "src/main.ts": probe("sources"),
      "node_modules/sources/package.json": { exports: "./log.ts" },
      "node_modules/sources/log.ts": LOG,
    });
    expect(
      project.run(
        "vite optimize -c vitest.config.mjs >&2 && cat node_modules/.vite/deps/sources.js",
      ),
    ).toContain('mark(skip, "d")');
  });

  test("reports a syntax error at the user's line", () => {
    const { project, command } = withRecipe("Vite", {
      "src/main.ts": "/** @lazy */ export const a = 1;\nconst b = ;\n",
    });
    expect(project.try(command).output).toMatch(
      /main\.ts\(2,11\): error TS1109[^]*2 \| const b = ;/,
    );
  });
});

describe("esbuild", () => {
  const OTHER = `{ name: "other", setup: (b) => b.onLoad({ filter: /\\.ts$/ }, async ({ path }) =>
    ({ loader: "ts", contents: (await import("node:fs")).readFileSync(path, "utf8").replace("MARK", "other") })) }`;
  const files = {
    "src/main.ts": 'import "./probe.js";\nconsole.log("MARK");',
    "src/probe.ts": probe(),
  };

  test("leaves other files to a later plugin, and refuses an earlier one", () => {
    expect(withRecipe("esbuild", files, "lazyval()]", `lazyval(), ${OTHER}]`).build()).toBe(
      "deferred\nother\n",
    );
    expect(withRecipe("esbuild", files, "[lazyval()", `[${OTHER}, lazyval()`).build).toThrow(
      /TS77028.*Another plugin loaded/,
    );
  });

  test("goes by its own tsconfig and loaders", () => {
    const own = {
      "build.json": tsconfig({
        allowJs: true,
        jsx: "react",
        jsxFactory: "String",
        paths: { "@/*": ["./src/*"] },
      }),
      "src/main.ts": `import "./view.js";\n${probe("@/log.js")}`,
      "src/view.js": "/** @lazy */ const view = <b />;\nconsole.log(view);\nexport {};",
    };
    expect(
      withRecipe(
        "esbuild",
        own,
        "bundle",
        'tsconfig: "build.json", loader: { ".js": "jsx" }, bundle',
      ).build(),
    ).toBe("b\ndeferred\n");
  });

  test("builds under a folder with a question mark", () => {
    const { files: config, command } = recipe("esbuild");
    expect(
      new Project(6, { ...FILES, ...config }, "what?-").run(`${command} && node dist/main.js`),
    ).toBe("deferred\n");
  });
});

describe("Rollup", () => {
  test("with @rollup/plugin-typescript, keeps the target, const enums and removeComments", () => {
    const files = {
      "tsconfig.json": tsconfig({ target: "es2017", removeComments: true }),
      "src/kinds.ts": "export const enum Kind { One = 1 }\n",
      "src/main.ts":
        'import { Kind } from "./kinds.js";\n// A remark.\nclass A { /** @lazy */ x = (this as any)?.y ?? Kind.One; }\nconsole.log(new A().x);\n',
    };
    const { project, build } = withRecipe(
      "Rollup",
      files,
      "rollup-plugin-esbuild",
      "@rollup/plugin-typescript",
    );
    expect(build()).toBe("1\n");
    expect(project.read("dist/main.js")).not.toMatch(/\?\.|#|static|remark/);
  });

  test("leaves JSX to the plugin that has settings for it", () => {
    const files = {
      "tsconfig.json": tsconfig({ jsx: "preserve" }),
      "src/main.ts": 'import "./view.tsx";',
      "src/view.tsx": "/** @lazy */ const view = <b />;\nconsole.log(view);\nexport {};",
    };
    expect(
      withRecipe(
        "Rollup",
        files,
        "esbuild()",
        'esbuild({ jsx: "transform", jsxFactory: "String" })',
      ).build(),
    ).toBe("b\n");
  });

  test("works with rollup-plugin-typescript2, which checks what it is given", () => {
    const files = {
      "tsconfig.json": tsconfig({ module: "esnext", moduleResolution: "bundler" }),
      "src/main.ts": probe("./log"),
    };
    expect(
      withRecipe("Rollup", files, "rollup-plugin-esbuild", "rollup-plugin-typescript2").build(),
    ).toBe("deferred\n");
  });
});

describe.each(["webpack", "Rspack"])("%s", (name) => {
  test("leaves ?raw alone", () => {
    const files = { "src/main.ts": 'import text from "./log.ts?raw";\nconsole.log(text);' };
    const rules =
      'rules: [{ resourceQuery: /raw/, type: "asset/source" }, { resourceQuery: { not: /raw/ },';
    expect(withRecipe(name, files, "rules: [{", rules).build()).toBe(`${LOG}\n`);
  });

  test("does not trust its cache after a package has gained a tag", async () => {
    const logger = (version, tag) => ({
      "node_modules/logger/package.json": { name: "logger", version, type: "module" },
      "node_modules/logger/index.d.ts": 'export * from "./log.js";',
      "node_modules/logger/log.d.ts": `export function skip(${tag} value: unknown): void;`,
    });
    const cache = `cache: { type: "${name === "webpack" ? "filesystem" : "persistent"}" }, entry`;
    const { project, build } = withRecipe(
      name,
      { ...logger("1.0.0", ""), "src/main.ts": probe("logger") },
      "entry",
      cache,
    );
    project.write({
      "node_modules/logger/index.js": project.run(
        "lazyval expand src/log.ts | esbuild --loader=ts",
      ),
    });
    // A file that is too new is never trusted.
    await new Promise((resolve) => setTimeout(resolve, 2500));
    expect(build()).toBe("eager\n");
    project.write(logger("2.0.0", "/** @byName */"));
    expect(build()).toBe("deferred\n");
  });
});

test("lazyval/loader serves without the plugin", () => {
  const rule = '{ test: /\\.ts$/, loader: "lazyval/loader" }] }';
  expect(withRecipe("webpack", {}, /\] \},\s*plugins: .*/, `, ${rule},`).build()).toBe(
    "deferred\n",
  );
});

test("webpack's watcher sees a new file that wins a type-only import", async () => {
  const sink = (tag) => `export interface Sink { put(${tag} text: unknown): void }\n`;
  const { project } = withRecipe("webpack", {
    "tsconfig.json": tsconfig({ module: "preserve", ...LENIENT }),
    "src/api/index.ts": sink(""),
    "src/main.ts":
      'import type { Sink } from "./api";\nconst sink: Sink = { put(/** @byName */ text) {} };\nsink.put(console.log("eager"));\nconsole.log("end");',
  });
  const watcher = project.start("webpack --watch --mode development");
  onTestFinished(watcher.stop);
  await expectInTime(project, watcher, "eager\nend\n");
  project.write({ "src/api.ts": sink("/** @byName */") });
  await expectInTime(project, watcher, "end\n");
});

test("ts-loader's watcher follows a tag behind a barrel", async () => {
  const { project } = withRecipe("ts-loader", {
    "src/barrel.ts": 'export * from "./log.js";',
    "src/main.ts": probe("./barrel.js"),
  });
  const watcher = project.start("webpack --watch --mode development");
  onTestFinished(watcher.stop);
  for (const [from, to, text] of [
    ["@byName", "plain", "deferred\n"],
    ["plain", "@byName", "eager\n"],
    ["@byName", "plain", "deferred\n"],
  ]) {
    await expectInTime(project, watcher, text);
    project.edit("src/log.ts", from, to);
  }
});

test("a later program transformer that hides its program is refused", () => {
  const project = new Project(6, {
    ...FILES,
    "other.cjs":
      'module.exports = (program, host) => require("typescript").createProgram(program.getRootFileNames(), program.getCompilerOptions(), host, program);',
    "tsconfig.json": tsconfig({
      plugins: [ENTRY, { transform: "./other.cjs", transformProgram: true }],
    }),
  });
  const { status, output } = project.try("tspc");
  expect([status > 0, output]).toEqual([true, expect.stringContaining("TS77028")]);
  project.write({
    "tsconfig.json": tsconfig({
      plugins: [{ transform: "./other.cjs", transformProgram: true }, ENTRY],
    }),
  });
  expect(project.run("tspc && node dist/main.js")).toBe("deferred\n");
});

test("outFile declarations keep their tags", () => {
  const options = {
    module: "amd",
    moduleResolution: "node",
    outFile: "all.js",
    outDir: undefined,
    declaration: true,
    removeComments: true,
  };
  const project = new Project(5.5, { ...FILES, "tsconfig.json": tsconfig(options) });
  expect(project.run("lazyval && cat all.d.ts")).toMatch(
    /skip\(\/\*\* @byName \*\/ value[^]*\/\*\* @lazy \*\/ export const isAdmin/,
  );
});

describe.each([20, 24])("Node %s", (version) => {
  const node = () => `${nodeOf(version)} --import lazyval/register`;

  test("gives CommonJS the real require, which loads TypeScript too", () => {
    const project = new Project(7, {
      ...FILES,
      "package.json": { type: "commonjs" },
      "boot.js": 'require("./src/main.ts");',
      "src/cache.ts": "console.log(typeof require.cache, require.main === module);",
    });
    expect(project.run(`${node()} boot.js && ${node()} src/cache.ts`)).toBe(
      "deferred\nobject true\n",
    );
  });

  test("resolves as TypeScript does, takes no comment for code, and loads a changed file again", () => {
    const project = new Project(7, {
      "package.json": {},
      "tsconfig.json": tsconfig({ module: "preserve", paths: { debug: ["./src/twin.ts"] } }),
      "src/twin.ts": 'export const name: string = "source";',
      "src/twin.js": 'export const name = "stale";',
      "src/main.ts": `// require("nothing")
import { writeFileSync } from "node:fs";
import { name as aliased } from "debug";
import { name } from "./twin.js";
writeFileSync("src/twin.ts", 'export const name: string = "changed";');
console.log(name, aliased, (await import("./twin.js?again" as string)).name);`,
    });
    expect(project.run(`${node()} src/main.ts`)).toBe("source source changed\n");
  });

  test("--watch restarts for a tag in a file that is only imported for its types", async () => {
    const project = new Project(7, {
      "tsconfig.json": tsconfig(LENIENT),
      "src/types.ts": "export interface Sink { put(/*1*/ text: unknown): void }\n",
      "src/main.ts":
        'import type { Sink } from "./types.js";\nconst sink: Sink = { put(/** @byName */ text) {} };\nlet ran = false;\nsink.put((ran = true));\nconsole.log(ran ? "eager" : "deferred");',
    });
    const watcher = project.start(`${node()} --watch src/main.ts`);
    onTestFinished(watcher.stop);
    await watcher.next(/eager[^]*Completed/);
    project.edit("src/types.ts", "/*1*/", "/** @byName */");
    expect(await watcher.next(/Completed/)).toContain("deferred");
  });
});

import { existsSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { recipe } from "../support/docs.mjs";
import { Project, settle, SHOP, tsconfig, until } from "../support/environments.mjs";
import { FIXTURES } from "../support/fixtures.mjs";
import { inTurn } from "../support/slow.mjs";

const WATCHERS = {
  Vite: "vite build --watch",
  Rollup: "rollup -c --watch",
  Rolldown: "rolldown -c --watch",
  esbuild: "node watch.mjs",
  webpack: "webpack --watch --mode development",
  Rspack: "rspack build --watch --mode development",
};

/** The caller reaches one tag through a barrel, and the other only through a type. */
const TOGGLES = {
  "src/log.ts": "export function debug(/*1*/ message: unknown): void {}\n",
  "src/types.ts": "export interface Sink { write(/*2*/ text: unknown): void }\n",
  "src/barrel.ts": 'export * from "./log.js";\n',
  "src/main.ts": `import { debug } from "./barrel.js";
import type { Sink } from "./types.js";
const sink: Sink = { write(/** @byName */ text) {} }; // lazyval-ignore
debug(console.log("barrel"));
sink.write(console.log("type"));
console.log("end");
`,
};

describe.each([6, 7])("on TypeScript %s", (version) => {
  describe.each(Object.keys(WATCHERS))("%s", (name) => {
    const { files, command } = recipe(name);
    const row = Object.keys(WATCHERS).indexOf(name);

    test(
      "builds the example, and fails on a misplaced tag with a code frame",
      inTurn(row, version - 6, 2),
      () => {
        const project = new Project(version, { ...SHOP.files, ...files }, "with space ü-");
        project.run(command);
        expect(project.run("node dist/main.js")).toBe(SHOP.trace);
        project.edit("src/order.ts", "private addUp", "/** @byName */ private addUp");
        const { status, output } = project.try(command);
        expect(output).toMatch(
          /order\.ts\(13,7\): error TS77001[^]*13 \| +\/\*\* @byName \*\/ private addUp[^]*\| +\^{5}/,
        );
        expect(status).not.toBe(0);
      },
    );

    test(
      "transforms callers again when a tag is toggled in watch mode",
      inTurn(row + 1, version - 6, 2),
      async () => {
        const watch = files["build.mjs"]
          ?.replace("{ build }", "{ context }")
          .replace(/await build\(([^]*)\);/, "await (await context($1)).watch();");
        const project = new Project(version, { ...TOGGLES, ...files, "watch.mjs": watch ?? "" });
        const watcher = project.start(WATCHERS[name]);
        onTestFinished(watcher.stop);
        const prints = async (trace) => {
          await until(
            () =>
              existsSync(project.path("dist/main.js")) &&
              project.try("node dist/main.js").output === trace,
            watcher.output,
          );
          await settle();
        };
        await prints("barrel\ntype\nend\n");
        project.edit("src/log.ts", "/*1*/", "/** @byName */");
        await prints("type\nend\n");
        project.edit("src/types.ts", "/*2*/", "/** @byName */");
        await prints("end\n");
        project.edit("src/log.ts", "/** @byName */", "/*1*/");
        await prints("barrel\nend\n");
      },
    );
  });

  test("Vite's dev server does so too, under a tsconfig that only has references", async () => {
    const project = new Project(version, {
      ...TOGGLES,
      "tsconfig.json": {
        files: [],
        references: [{ path: "./tsconfig.node.json" }, { path: "./tsconfig.app.json" }],
      },
      "tsconfig.node.json": tsconfig(
        { noEmit: true, rootDir: undefined },
        { include: ["vite.config.ts"] },
      ),
      "tsconfig.app.json": tsconfig({ noEmit: true, paths: { "@/*": ["./src/*"] } }),
      "src/main.ts": TOGGLES["src/main.ts"].replace("./types.js", "@/types.js"),
      "vite.config.ts": recipe("Vitest").files["vitest.config.mjs"],
    });
    const server = project.start("vite --host 127.0.0.1 --port 0");
    onTestFinished(server.stop);
    const [url] = /http:\/\/127\.0\.0\.1:\d+\//.exec(await server.next(/127\.0\.0\.1:\d+\//));
    const serves = (text) =>
      until(
        async () => (await (await fetch(`${url}src/main.ts`)).text()).includes(text),
        server.output,
      );
    await serves('debug(console.log("barrel"))');
    project.edit("src/types.ts", "/*2*/", "/** @byName */");
    await serves('() => console.log("type")');
    project.edit("src/log.ts", "/*1*/", "/** @byName */");
    await serves('() => console.log("barrel")');
  });

  test("Vite's dev server does not lower a caller against a file that it saw half written", () => {
    const project = new Project(version, {
      ...TOGGLES,
      "vite.config.mjs": recipe("Vitest").files["vitest.config.mjs"],
      // The script plays the watcher, which reports the first of two quick writes alone.
      "save.mjs": `import { writeFileSync } from "node:fs";
        import { resolve } from "node:path";
        import { createServer } from "vite";
        const vite = await createServer({
          server: { middlewareMode: true, ws: false, watch: null, preTransformRequests: false },
        });
        await vite.transformRequest("/src/barrel.ts");
        writeFileSync("src/log.ts", "");
        await vite.pluginContainer.watchChange(resolve("src/log.ts"), { event: "update" });
        writeFileSync("src/log.ts", "export function debug(/** @byName */ message: unknown): void {}");
        console.log((await vite.transformRequest("/src/main.ts")).code);
        await vite.close();`,
    });
    expect(project.run("node save.mjs")).toContain('() => console.log("barrel")');
  });
});

// Some of them turn a module's constants into variables, which are undefined until it starts.
test.each(Object.keys(WATCHERS))(
  "%s bundles a function that an import cycle calls early",
  (name) => {
    const { files, command } = recipe(name);
    const { sources, trace } = FIXTURES.find((one) => one.name.endsWith("used-before-the-start"));
    const project = new Project(6, {
      ...files,
      ...Object.fromEntries(
        Object.entries(sources).map(([file, text]) => [
          `src/${file}`,
          `${text}\nfunction trace<T>(label: string, value: T) { console.log("eval", label); return value; }`,
        ]),
      ),
    });
    project.run(command);
    expect(project.run("node dist/main.js")).toBe(trace);
  },
);

test("esbuild's source map leads to the source", () => {
  const { files, command } = recipe("esbuild");
  const project = new Project(6, {
    "build.mjs": files["build.mjs"].replace("plugins:", "sourcemap: true, plugins:"),
    "src/main.ts": "/** @lazy */ const value = JSON.parse('');\nconsole.log(value);\nexport {};",
  });
  project.run(command);
  const { output } = project.try("node --enable-source-maps dist/main.js");
  expect(output).toMatch(/src\/main\.ts:1:33[^]*src\/main\.ts:2:13/);
});

test("Rollup works with @rollup/plugin-typescript, in either order", () => {
  for (const plugins of ["lazyval(), esbuild()", "esbuild(), lazyval()"]) {
    const config = recipe("Rollup").files["rollup.config.mjs"].replace(
      "rollup-plugin-esbuild",
      "@rollup/plugin-typescript",
    );
    const project = new Project(6, {
      ...SHOP.files,
      "rollup.config.mjs": config.replace("lazyval(), esbuild()", plugins),
    });
    project.run("rollup -c");
    expect(project.run("node dist/main.js")).toBe(SHOP.trace);
  }
});

test.each([
  [
    '{ name: "edit", enforce: "pre", transform: (code) => code + "\\n0;" }',
    /TS77028.*Another plugin changed/,
  ],
  [
    `{ name: "virtual", enforce: "pre", resolveId: (id) => (id.endsWith("prices.js") ? "/virtual.ts" : null),
       load: (id) => (id === "/virtual.ts" ? "/** @lazy */ export const prices = {};" : null) }`,
    /TS77028.*not a TypeScript file on disk/,
  ],
])("source that TypeScript has not seen is refused (%#)", (plugin, message) => {
  const { files, command } = recipe("Vite");
  const project = new Project(6, {
    ...SHOP.files,
    "vite.config.mjs": files["vite.config.mjs"].replace("[lazyval()]", `[${plugin}, lazyval()]`),
  });
  expect(project.try(command).output).toMatch(message);
});

test.each([6, 7])("on %s, a value that is read too early fails a bundler's build", (version) => {
  const { files, command } = recipe("esbuild");
  const [total, summary, rate] = [
    "/** @lazy */ total = this.rate * 2;",
    "summary = `${this.total}`;",
    "rate = 21;",
  ];
  const main = (...members) => ({
    "src/main.ts": `class Cart { ${members.join(" ")} }\nconsole.log(new Cart().summary);`,
  });
  const project = new Project(version, { ...files, ...main(total, summary, rate) });
  expect(project.try(command)).toMatchObject({
    status: 1,
    output: expect.stringContaining("TS2729"),
  });
  project.write(main(total, rate, summary));
  expect(project.run(`${command} && node dist/main.js`)).toBe("42\n");
});

test("a misspelt tag fails the build from a file that is imported only for its types", () => {
  const { files, command } = recipe("esbuild");
  const project = new Project(6, {
    ...TOGGLES,
    ...files,
    "src/unrelated.ts": "/** @lazy */ export let x = 1;",
  });
  project.run(command);
  project.edit("src/types.ts", "/*2*/", "/** @byname */");
  expect(project.try(command)).toMatchObject({
    status: 1,
    output: expect.stringMatching(/types\.ts\(1,\d+\): error TS77003/),
  });
});

test("the tsconfig option picks the project, and its entry's options", () => {
  const { files, command } = recipe("esbuild");
  const project = new Project(6, {
    "build.mjs": files["build.mjs"].replace("lazyval()", 'lazyval({ tsconfig: "other.json" })'),
    "other.json": tsconfig({ plugins: [{ name: "lazyval", proxySafe: false }] }),
    "src/main.ts":
      "let n = 0;\nclass C { /** @lazy */ x = ++n; }\nconst c = new C();\nconsole.log(new Proxy(c, {}).x, c.x);",
  });
  expect(project.run(`${command} && node dist/main.js`)).toBe("1 2\n");
});

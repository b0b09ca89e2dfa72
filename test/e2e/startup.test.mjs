// `lazyval startup` on output with a file for each source.
import { describe, expect, test } from "vitest";
import { Project, tsconfig, until } from "../support/environments.mjs";
import { open, packageOf, placesIn, PROGRAM, reportOf, SPIN, user } from "../support/start-up.mjs";

const APP = {
  ...packageOf("shared"),
  ...packageOf("needed"),
  ...packageOf("table", "", "module"),
  "src/a.ts": user("shared", "a"),
  "src/b.ts": user("shared", "b"),
  "src/c.ts": `${user("shared", "c")}export const name = "app";\n`,
  "src/index.ts": ["a", "b", "c"].map((name) => `export * from "./${name}.js";\n`).join(""),
  "src/main.ts": `import { value } from "needed";
import { value as rows } from "table";
import { a, name } from "./index.js";
const doubled = rows * 2;
const costly = (() => {
  ${SPIN.replace("\n", " ")}  return sum;
})();
console.log(name, value >= 0, process.argv.slice(2));
if (process.argv[2] === "all") console.log(a(), doubled, costly);
`,
};
const WANTED = [
  "src/a.ts:1 shared, src/b.ts:1 shared, src/c.ts:1 shared",
  "src/main.ts:2 table, src/main.ts:4 doubled",
  "src/main.ts:5 costly",
];

describe("the report", () => {
  const FINDS = "finds what can wait in a package of type %s, on %s, under '%s'";
  const finds = (type, environment, command) =>
    expect(placesIn(reportOf(open(APP, { type, environment }), command))).toEqual(WANTED);
  test.each([
    ["module", 6, "node dist/main.js"],
    ["commonjs", 7, "node --import lazyval/register src/main.ts"],
  ])(FINDS, finds);
  test.each([
    ["commonjs", 7, "npm test"],
    ["module", 7, "node --import lazyval/register src/main.ts"],
    ["commonjs", 6, "node --import lazyval/register src/main.ts"],
  ])(FINDS, { tags: "slow" }, finds);

  test("has bars, and a trace for Perfetto", { tags: "slow" }, () => {
    const project = open(APP);
    expect(project.run("lazyval startup --trace trace.json -- node dist/main.js --help")).toMatch(
      /ms {2}█+ +shared {2}\(src\/a.ts:1\)\n[^]*tags would save[^]*█ +src\/main.ts:5 {2}const costly/,
    );
    expect(JSON.parse(project.read("trace.json")).traceEvents).toContainEqual(
      expect.objectContaining({ name: "shared", ph: "X", dur: expect.any(Number) }),
    );
  });

  test("a server is measured up to a line of its output, or a time", { tags: "slow" }, () => {
    const project = open({
      ...APP,
      "src/main.ts": `${APP["src/main.ts"]}setInterval(() => {}, 100);`,
    });
    expect(placesIn(reportOf(project, "npm test", "--until 'app true'"))).toEqual(WANTED);
    expect(project.try("lazyval startup --check --timeout 3 -- node dist/main.js").status).toBe(0);
    expect(
      project.try("lazyval startup --until never --timeout 1 -- node dist/main.js"),
    ).toMatchObject({
      status: 1,
      output: expect.stringContaining("did not print 'never'"),
    });
  });

  test("a command that it cannot look into gets the reason", () => {
    const project = open(APP);
    project.run("esbuild src/main.ts --bundle --platform=node --format=esm --outfile=out/main.js");
    for (const [command, reason] of [
      ["node --version", "loaded none of this project's files"],
      ["node out/main.js", "out/main.js is a bundle"],
      [`${process.execPath} dist/main.js`, "Node 22.15 or later"],
    ]) {
      expect(project.try(`lazyval startup -- ${command}`)).toMatchObject({
        status: 1,
        output: expect.stringContaining(reason),
      });
    }
  });
});

const MATTERS = "nothing is proposed whose early running matters, in a package of type %s";
test.each(["module"])(MATTERS, passesOver);
test.each(["commonjs"])(MATTERS, { tags: "slow" }, passesOver);

function passesOver(type) {
  const PACKAGES = {
    global: ["globalThis.READY = true;", "sets the global READY"],
    env: ['process.env.MODE = "on";', "changes process.env"],
    proto: ["Array.prototype.last = () => {};", "patches Array.prototype.last"],
    builtin: ['require("fs").readFile = () => {};', "patches fs.readFile"],
    listens: ['process.on("exit", () => {});', "adds a listener"],
    setter: ['require("events").defaultMaxListeners = 3;', "changes the process"],
    prints: ['console.error("hello");', "prints"],
    timer: ["setTimeout(() => {}, 1);", "starts a timer"],
    plugin: ['require("host").plugins.push(1);', "changes the state of host"],
    hidden: ['const host = require("host");\nhost.register(1);', "calls host.register()"],
  };
  const MODULES = {
    adds: [
      'import { put } from "./registry.js";\nexport const id = put(1);',
      "changes the state of src/registry.ts",
    ],
    calls: ['import { box } from "./registry.js";\nbox.keep(1);', "box.keep() for its effect"],
    bare: ['import "./empty.js";', "src/empty.ts is imported for its effect"],
    scope: [
      'import { watch } from "host";\nexport const stop = watch();',
      "calls watch() of 'host'",
    ],
    ambient: [
      'import { owner } from "./registry.js";\nexport const mine = owner();',
      "reads current",
    ],
    clock: ["export const started = Date.now();", "reads the clock"],
    cycle: [
      'import { use } from "./uses-cycle.js";\nexport const back = () => use;',
      "import cycle",
    ],
    ...(type === "module" && { waits: ["await 0;", "top-level await"] }),
  };
  const CONSTANTS = {
    time: ["Date.now()", "reads the clock"],
    setting: ["process.env.HOME", "reads process.env.HOME"],
    state: ["counter", "depends on counter"],
    context: ["storage.getStore()", "reads an async context"],
    promise: ["Promise.resolve()", "starts asynchronous work"],
    loud: ["console.error()", "prints"],
  };
  const names = [...Object.keys(PACKAGES), ...Object.keys(MODULES)];
  const files = Object.assign(
    {
      ...packageOf("harmless"),
      "node_modules/host/package.json": {},
      "node_modules/host/index.js":
        "const all = [];\nexports.plugins = [];\nexports.register = (one) => all.push(one);\nexports.watch = () => 1;",
      "node_modules/host/index.d.ts":
        "export declare const plugins: number[];\nexport declare function watch(): number;",
      "src/empty.ts": "export {};",
      "src/registry.ts": `const all: number[] = [];
export const put = (one: number) => all.push(one);
let current = 0;
export const enter = () => current++;
export const owner = () => current;
export const box = new (class { #kept = 0; keep(one: number) { this.#kept += one; } })();`,
      "src/barrel.ts": [...names, "harmless"]
        .map((name) => `export * as ${name} from "./uses-${name}.js";\n`)
        .join(""),
      "src/uses-harmless.ts": user("harmless"),
      "src/main.ts": `import { plugins } from "host";
import { put } from "./registry.js";
import * as all from "./barrel.js";
import { AsyncLocalStorage } from "node:async_hooks";
const storage = new AsyncLocalStorage();
function spin(given: unknown) { ${SPIN} return [sum, given]; }
let counter = 0;
${Object.entries(CONSTANTS)
  .map(([name, [code]]) => `const ${name} = spin(${code});`)
  .join("\n")}
counter++;
export const later = () => [${Object.keys(CONSTANTS)}];
console.log(plugins.length, put.length, typeof all);`,
    },
    ...Object.entries(PACKAGES).map(([name, [code]]) => ({
      ...packageOf(name, code),
      [`src/uses-${name}.ts`]: user(name),
    })),
    ...Object.entries(MODULES).map(([name, [code]]) => ({
      [`src/${name}.ts`]: `${code}\n${SPIN}export const value: number = sum;`,
      [`src/uses-${name}.ts`]: user(`./${name}.js`),
    })),
  );
  // So many slow modules outlast the default limit on a slow machine.
  const report = reportOf(open(files, { type }), undefined, "--timeout 120");
  expect(placesIn(report)).toEqual(["src/uses-harmless.ts:1 harmless"]);
  const reasons = Object.fromEntries(
    report.passedOver.map(({ name, reason }) => [name.replace(/^\.\/|\.js$/g, ""), reason]),
  );
  expect(reasons).toMatchObject(
    Object.fromEntries(
      Object.entries({ ...PACKAGES, ...MODULES, ...CONSTANTS }).map(([name, [, reason]]) => [
        name,
        expect.stringContaining(reason),
      ]),
    ),
  );
}

test("a tag that the compiler would refuse is passed over", () => {
  const project = open({
    ...packageOf("heavy"),
    "node_modules/heavy/index.d.ts":
      "export declare const value: number;\nexport declare const enum Kind { A }",
    "src/main.ts":
      'import * as heavy from "heavy";\nexport const use = () => heavy.value + heavy.Kind.A;',
  });
  expect(reportOf(project).passedOver).toMatchObject([
    { name: "heavy", reason: expect.stringContaining("const enum") },
  ]);
});

test("what no tag can reach is named, with its line and the change to make", () => {
  const project = open({
    ...PROGRAM,
    ...packageOf("spare"),
    ...packageOf("needed"),
    "bin.js":
      'import "./dist/main.js";\nimport { value } from "spare";\nexport const use = () => value;',
    "src/commands/far.ts": `${SPIN}export const far = (): number => sum;\n`,
    "src/commands/near.ts":
      'import { value } from "needed";\nconst copy = [value];\nexport const near = () => copy[0]!;',
    "src/main.ts": PROGRAM["src/main.ts"].replace("own: own", "own"),
  });
  const { passedOver, remaining } = reportOf(project, "node bin.js near");
  const rows = [...passedOver, ...remaining].map(({ file, line, fix }) => `${file}:${line} ${fix}`);
  for (const row of [
    "bin.js:2 Move this code to TypeScript",
    "src/commands/index.ts:1 Import from the module itself",
    "src/main.ts:7 Write it as `name: name`",
    "src/commands/near.ts:1 src/commands/near.ts:2 reads it as that file loads",
  ]) {
    expect(rows).toContainEqual(expect.stringContaining(row));
  }
});

describe("without a command", () => {
  const withMain = (text) => open({ "src/main.ts": text }, { bin: { app: "dist/main.js" } });

  test("it tries the bin, and leaves out a flag that the program refuses", () => {
    const project = withMain('process.exitCode = process.argv[2] === "--help" ? 0 : 2;');
    const { commands } = JSON.parse(project.run("lazyval startup --json"));
    expect(commands).toMatchObject([{ command: "app --help" }]);
  });

  test("a crash gets no verdict", () => {
    const project = withMain('if (process.argv[2] === "--version") throw new Error("Oops");');
    for (const options of ["", "--check", "-- node dist/main.js --version"]) {
      expect(project.try(`lazyval startup ${options}`)).toMatchObject({
        status: 1,
        stdout: "",
        output: expect.stringMatching(/exited with 1[^]*Oops/),
      });
    }
  });
});

test("the compile cache is advised where it pays, by lines that work", { tags: "slow" }, () => {
  const project = open({ "src/main.ts": 'import ts from "typescript";\nconsole.log(ts.version);' });
  const [, lines] = /compile cache would help[^]*beside dist\/main.js:\n([^]*?)\n\n/.exec(
    project.run("lazyval startup -- node dist/main.js"),
  );
  project.write({ "dist/start.js": lines });
  expect(project.run("node dist/start.js")).toBe(project.run("node dist/main.js"));
  expect(project.run("lazyval startup -- node dist/start.js")).not.toContain("compile cache");
});

describe("--write", () => {
  const SMALL = {
    ...packageOf("heavy"),
    "src/a.ts": user("heavy"),
    "src/main.ts": 'export * from "./a.js";\nconsole.log("hello", Math.random());\n',
  };

  test("adds the comments and nothing else, and --check then guards them", () => {
    const tagged = (text) => text.replace("from ", "from /** @lazy */ ");
    const crlf = (text) => `\ufeff// Café.\r\n${text.replaceAll("\n", "\r\n")}`;
    const project = open({
      ...APP,
      "src/a.ts": crlf(APP["src/a.ts"]),
      "src/b.ts": `// @ts-ignore\n${APP["src/b.ts"]}`,
    });
    const all = project.run("node dist/main.js all");
    expect(project.run("lazyval startup --write -- node dist/main.js")).toMatch(
      /ms before, \d+ ms after[^]*npm run test/,
    );
    expect(project.read("src/a.ts")).toBe(crlf(tagged(APP["src/a.ts"])));
    expect(project.read("src/b.ts")).toBe(`// @ts-ignore\n${tagged(APP["src/b.ts"])}`);
    expect(project.read("src/main.ts").replace(/\/\*\* @lazy \*\/\s/g, "")).toBe(
      APP["src/main.ts"],
    );
    expect(project.run("node dist/main.js all")).toBe(all);

    project.run("lazyval startup --check -- node dist/main.js");
    expect(project.try("lazyval startup --check -- node dist/main.js all")).toMatchObject({
      status: 1,
      output: expect.stringMatching(
        /"shared" is imported lazily[^]*src\/a.ts:2 reads "shared", through:\n +at .*main.js[^]*at a /,
      ),
    });
    project.edit(
      "src/index.ts",
      'export * from "./c.js";',
      'export * from "./c.js";\nexport { value } from "shared";',
    );
    expect(project.try("lazyval && lazyval startup --check -- node dist/main.js")).toMatchObject({
      status: 1,
      output: expect.stringMatching(
        /src\/main.ts:\d+ imports ".\/index.js"\n +src\/index.ts:\d+ imports "shared"/,
      ),
    });
  });

  test("works on CommonJS, behind a script that has the name of a source", { tags: "slow" }, () => {
    const project = open(
      { ...SMALL, "bin/a.js": 'require("../dist/main.js");' },
      { type: "commonjs" },
    );
    project.run("lazyval startup --write -- node bin/a.js");
    expect(project.read("src/a.ts")).toContain("@lazy");
  });

  test(
    "serves each subcommand, and its file lets light code in and keeps heavy code out",
    { tags: "slow" },
    () => {
      const project = open(PROGRAM, { bin: { app: "dist/main.js" } });
      const { commands } = JSON.parse(
        project.run("lazyval startup --write --json -c 'app far' -c 'app own'"),
      );
      expect(commands.map(({ withTags }) => withTags.verdict)).toEqual(["faster", "faster"]);
      const file = project.read("lazyval-startup.txt");
      expect(file).toMatch(
        /\$ app far\n[^$]*loads +1 kB +outer\n[^$]*avoids +src\/commands\/own.ts/,
      );

      const checkWith = (code) => {
        project.write({
          "lazyval-startup.txt": `\ufeff${file.replaceAll("\n", "\r\n")}`,
          "node_modules/added/package.json": {},
          "node_modules/added/index.js": code,
          "src/more.ts": '// @ts-ignore\nimport "added";',
        });
        return project.try("lazyval && lazyval startup --check -- node dist/main.js far");
      };
      project.edit("src/main.ts", "type Run", 'import "./more.js";\ntype Run');
      expect(checkWith("1;").status).toBe(0);
      expect(checkWith("1;\n".repeat(30_000))).toMatchObject({
        status: 1,
        output: expect.stringMatching(
          /90 kB of added, which is new.\n.*imports ".\/more.js"\n +src\/more.ts:2 imports "added"/,
        ),
      });
      project.write({ "lazyval-startup.txt": `${file}<<<<<<< HEAD\n` });
      expect(project.try("lazyval startup --check").output).toMatch(
        /lazyval-startup.txt:\d+: this is not/,
      );
    },
  );

  test("keeps no tag that gains nothing", { tags: "slow" }, () => {
    // The package is slow only while it is traced.
    const project = open({
      ...SMALL,
      "node_modules/heavy/index.js": `if (globalThis.__lazyvalProbe) {${SPIN}}\nexports.value = 1;`,
      "src/main.ts": `${SMALL["src/main.ts"]}${SPIN}`,
    });
    const output = project.read("dist/a.js");
    expect(project.run("lazyval startup --write -- node dist/main.js")).toContain(
      "taken out again",
    );
    expect([project.read("src/a.ts"), project.read("dist/a.js")]).toEqual([
      SMALL["src/a.ts"],
      output,
    ]);
  });

  test("does not time sources in place of the file that users run", { tags: "slow" }, () => {
    const project = open(SMALL, { bin: "dist/main.js" });
    expect(
      project.try("lazyval startup --write -- node --import lazyval/register src/main.ts"),
    ).toMatchObject({
      status: 1,
      output: expect.stringContaining("Give the one that users run: node dist/main.js"),
    });
  });

  const LOADED =
    'import { createRequire } from "node:module";\nconst isLoaded = Object.keys(createRequire(import.meta.url).cache).join().includes("heavy");\n';
  test.each([
    ["the output changes", "console.log(isLoaded);", "", "changed from 'true' to 'false'"],
    [
      "the exit code changes",
      "process.exitCode = isLoaded ? 0 : 3;",
      "",
      "with the tags, 'node dist/main.js' exited with 3",
    ],
    ["the build fails", "", `--build 'lazyval && ! grep -q @lazy src/a.ts'`, "fails with the tags"],
    ["the build ignores tags", "", "--build tsc", "were not compiled"],
  ])("takes its tags out if %s", { tags: "slow" }, (_, code, options, reason) => {
    const project = open({ ...SMALL, "src/main.ts": `${SMALL["src/main.ts"]}${LOADED}${code}` });
    const output = project.read("dist/a.js");
    expect(project.try(`lazyval startup --write ${options} -- node dist/main.js`)).toMatchObject({
      status: 1,
      output: expect.stringContaining(reason),
    });
    expect([project.read("src/a.ts"), project.read("dist/a.js")]).toEqual([
      SMALL["src/a.ts"],
      output,
    ]);
  });

  test("takes out only its tags if it is interrupted after an edit", { tags: "slow" }, async () => {
    const project = open(SMALL);
    const run = project.start(
      `lazyval startup --write --build 'lazyval && if grep -q @lazy src/a.ts; then sleep 60; fi' -- node dist/main.js`,
    );
    await until(() => project.read("src/a.ts").includes("@lazy"), run.output, 180_000);
    const status = new Promise((resolve) => run.child.on("close", resolve));
    const edited = (text) =>
      `/** @lazy */\nconst mine = 1;\n${text.replace("{ value }", "{value}")}// More.\n`;
    project.write({ "src/a.ts": edited(project.read("src/a.ts")) });
    run.child.kill("SIGINT");
    expect(await status).toBe(1);
    expect(project.read("src/a.ts")).toBe(edited(SMALL["src/a.ts"]));
  });
});

test.each([
  [6, "lazyval"],
  [6, "lazyval --noEmit"],
  [7, "lazyval"],
  [6, "vite build --ssr src/main.ts"],
])(
  "on %s, '%s' notes a tag that its module always reads, and strict lets that pass",
  (environment, command) => {
    const project = new Project(environment, {
      "tsconfig.json": tsconfig({ types: ["node"], plugins: [{ name: "lazyval", strict: true }] }),
      "vite.config.mjs":
        'import lazyval from "lazyval/vite";\nexport default { plugins: [lazyval()] };',
      "src/main.ts": `import { EventEmitter } from /** @lazy */ "node:events";
import { EOL } from /** @lazy */ "node:os";
/** @lazy */ const dead = Math.random();
/** @lazy */ const line = EOL + dead;
export class Bus extends EventEmitter { end = line; }
export const read = [dead, process.argv[2] && line, process.argv[2]?.concat(line), () => line];
if (process.argv[2]) console.log(line);
console.log(hoisted);
/** @lazy */ const hoisted = Math.random();
// lazyval-ignore
/** @lazy */ const silenced = Math.random();
console.log(silenced);`,
    });
    const { status, output } = project.try(command);
    expect(status).toBe(0);
    expect(output.match(/src\/main.ts\(.*which line \d/g)).toEqual([
      "src/main.ts(1,1): @lazy saves nothing on 'node:events', which line 5",
      "src/main.ts(3,20): @lazy saves nothing on 'dead', which line 6",
    ]);
  },
);

// `lazyval startup`, on packages whose cost is a fixed amount of spinning, far above any noise.
import { dirname } from "node:path";
import { describe, expect, test } from "vitest";
import { Project, tsconfig, until } from "../support/environments.mjs";
import { nodeOf } from "../support/nodes.mjs";

const SPIN = "let sum = 0;\nfor (let i = 0; i < 4e7; i++) sum = (sum + i) % 1013;\n";

function packageOf(name, code = "", type = "commonjs") {
  const exported = type === "module" ? "export const value = sum;" : "exports.value = sum;";
  return {
    [`node_modules/${name}/package.json`]: { type, main: "index.js" },
    [`node_modules/${name}/index.js`]: `${SPIN}${code}\n${exported}\n`,
    [`node_modules/${name}/index.d.ts`]: "export declare const value: number;",
  };
}

const user = (specifier, name = "use") =>
  `import { value } from "${specifier}";\nexport const ${name} = () => value;\n`;

function open(files, { type = "module", environment = 6, node = 24 } = {}) {
  const project = new Project(environment, {
    "package.json": {
      type,
      private: true,
      scripts: { build: "lazyval", test: "node dist/main.js" },
    },
    "tsconfig.json": tsconfig({ types: ["node"] }),
    ...files,
  });
  project.programs = [dirname(nodeOf(node))];
  project.run("lazyval");
  return project;
}

const reportOf = (project, command = "node dist/main.js", options = "") =>
  JSON.parse(project.run(`lazyval startup --json ${options} -- ${command}`));
/** What saves as little as a busy machine may add is left out. */
const placesIn = ({ proposed }) =>
  proposed
    .filter(({ saves }) => saves > 25)
    .map(({ tags }) =>
      tags
        .map(({ file, line, name }) => `${file}:${line} ${name}`)
        .sort()
        .join(", "),
    )
    .sort();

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
      /ms {2}█+ +shared\n[^]*tags would save[^]*█ +src\/main.ts:5 {2}const costly/,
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
    loud: ["console.error()", "prints"],
  };
  const names = [...Object.keys(PACKAGES), ...Object.keys(MODULES)];
  const files = Object.assign(
    {
      ...packageOf("harmless"),
      "node_modules/host/package.json": {},
      "node_modules/host/index.js":
        "const all = [];\nexports.plugins = [];\nexports.register = (one) => all.push(one);",
      "node_modules/host/index.d.ts": "export declare const plugins: number[];",
      "src/empty.ts": "export {};",
      "src/registry.ts": `const all: number[] = [];
export const put = (one: number) => all.push(one);
export const box = new (class { #kept = 0; keep(one: number) { this.#kept += one; } })();`,
      "src/barrel.ts": [...names, "harmless"]
        .map((name) => `export * as ${name} from "./uses-${name}.js";\n`)
        .join(""),
      "src/uses-harmless.ts": user("harmless"),
      "src/main.ts": `import { plugins } from "host";
import { put } from "./registry.js";
import * as all from "./barrel.js";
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
        /"shared" is imported lazily[^]*src\/a.ts reads "shared", through:\n +at .*main.js[^]*at a /,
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
        /src\/main.ts:\d+ imports ".\/index.js"\n +src\/index.ts imports "shared"/,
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

  const LOADED =
    'import { createRequire } from "node:module";\nconst isLoaded = Object.keys(createRequire(import.meta.url).cache).join().includes("heavy");\n';
  test.each([
    ["the output changes", "console.log(isLoaded);", "", "changed from 'true' to 'false'"],
    ["the exit code changes", "process.exitCode = isLoaded ? 0 : 3;", "", "exit code changed"],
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

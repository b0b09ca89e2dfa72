// Where a host gets to a tag by another way than TypeScript does, the importer is compiled for it, or refused.
import { describe, expect, test } from "vitest";
import { recipe } from "../support/docs.mjs";
import { Project, tsconfig } from "../support/environments.mjs";

const SOURCES = {
  "src/lib.ts":
    "/** @lazy */ export const isAdmin = false;\nexport function skip(/** @byName */ value: unknown) {}\n",
  "src/barrel.ts": 'export * from "./lib.js";\n',
  "src/plain.ts": "export const isAdmin = false;\nexport function skip(value: unknown) {}\n",
  "src/main.ts":
    'import { isAdmin, skip } from "#lib";\nskip(console.log("ran"));\nconsole.log(isAdmin ? "admin" : "user");\n',
};
const resolving = (target, rest) =>
  tsconfig(
    { module: "esnext", moduleResolution: "bundler", paths: target && { "#lib": [target] } },
    rest,
  );

const ALIAS = '{ "#lib": `${process.cwd()}/src/barrel.ts` }';
const BY_PLUGIN = `lazyval(), { name: "alias", resolveId: (id) => (${ALIAS})[id] }`;
const bundling = (name, from, to) => {
  const { files, command } = recipe(name);
  const [[config, text]] = Object.entries(files);
  return {
    files: { [config]: text.replace(from, to) },
    command: `${command} >&2 && node dist/main.js`,
  };
};
const TEST = 'import "./main.js";\ndeclare const test: any;\ntest("runs", () => {});\n';

const HOSTS = {
  Vite: bundling("Vite", "plugins:", `resolve: { alias: ${ALIAS} }, plugins:`),
  Rollup: bundling("Rollup", "lazyval(),", `${BY_PLUGIN},`),
  Rolldown: bundling("Rolldown", "lazyval()]", `${BY_PLUGIN}]`),
  esbuild: bundling(
    "esbuild",
    "lazyval()]",
    `lazyval(), { name: "alias", setup: (build) => build.onResolve({ filter: /^#/ }, ({ path }) => ({ path: (${ALIAS})[path] })) }]`,
  ),
  webpack: bundling("webpack", "resolve: {", `resolve: { alias: ${ALIAS},`),
  Rspack: bundling("Rspack", "resolve: {", `resolve: { alias: ${ALIAS},`),
  Vitest: {
    files: {
      "vitest.config.mjs": recipe("Vitest").files["vitest.config.mjs"].replace(
        "plugins:",
        `test: { globals: true, alias: ${ALIAS} }, plugins:`,
      ),
      "src/a.test.ts": TEST,
    },
    command: "vitest run",
  },
  Jest: {
    files: {
      "package.json": {
        jest: {
          transform: { "\\.ts$": "lazyval/jest" },
          moduleNameMapper: { "^#lib$": "<rootDir>/src/barrel.ts", "^(\\..*)\\.js$": "$1" },
        },
      },
      "src/a.test.ts": TEST,
    },
    command: "jest --no-cache 2>&1",
  },
};

describe.each([...Object.keys(HOSTS).map((name) => [name, 6]), ["Vite", 7]])(
  "%s on TypeScript %s",
  (name, version) => {
    const { files, command } = HOSTS[name];
    test("refuses an alias that TypeScript lacks or takes elsewhere, and follows one that it shares", () => {
      const project = new Project(version, { ...SOURCES, ...files });
      for (const target of [undefined, "./src/plain.ts"]) {
        project.write({ "tsconfig.json": resolving(target) });
        const { status, output } = project.try(command);
        expect(output).toMatch(/main\.ts\(1,32\): error TS77051.*'#lib' leads to src\/barrel\.ts/);
        expect(status).not.toBe(0);
      }
      project.write({ "tsconfig.json": resolving("./src/barrel.ts") });
      const output = project.run(command);
      expect([/\buser$/m.test(output), /\bran$/m.test(output)]).toEqual([true, false]);
    });
  },
);

describe("with Vite", () => {
  const { files, command } = HOSTS.Vite;
  const open = (more) =>
    new Project(6, { ...SOURCES, ...files, "tsconfig.json": resolving(), ...more });

  test("an alias is refused in a file that is only there for its types", () => {
    const project = open({
      "src/types.ts": 'import type { skip } from "#lib";\nexport type Skip = typeof skip;',
      "src/main.ts":
        'import type { Skip } from "./types.js";\nexport default (skip: Skip) => skip(Date.now());',
    });
    expect(project.try(command).output).toMatch(/types\.ts\(1,28\): error TS77051/);
  });

  test("an alias to no tag needs no paths", () => {
    const project = open({ "src/barrel.ts": 'export * from "./plain.js";' });
    expect(project.run(command)).toBe("ran\nuser\n");
  });

  test("declarations stand for the sources that they describe, until they lack a tag", () => {
    const project = open({
      "tsconfig.json": resolving("./built/index.d.ts"),
      "built/index.d.ts":
        "/** @lazy */ export declare const isAdmin: boolean;\nexport declare function skip(/** @byName */ value: unknown): void;",
    });
    expect(project.run(command)).toBe("user\n");
    project.edit("built/index.d.ts", "/** @lazy */", "");
    expect(project.try(command).output).toContain("TS77051");
  });

  test("a tagged constant that a plugin imports is refused", () => {
    const inject = `{ name: "auto", transform: (code, id) => id.endsWith("main.ts") ? 'import { isAdmin } from "./lib.ts";' + code : null }`;
    const project = open({ "src/main.ts": 'console.log(isAdmin ? "admin" : "user");\nexport {};' });
    project.edit("vite.config.mjs", "lazyval()]", `lazyval(), ${inject}]`);
    expect(project.try(command).output).toMatch(/TS77028.*A plugin imports a tagged constant/);
  });
});

test.each([5.5, 6])(
  "on TypeScript %s, paths hold beside a reference to a project in the same folder",
  (version) => {
    const project = new Project(version, {
      ...SOURCES,
      "tsconfig.json": resolving("./src/barrel.ts", {
        references: [{ path: "./tsconfig.node.json" }],
      }),
      "tsconfig.node.json": { compilerOptions: { composite: true }, include: ["vite.config.ts"] },
      "vite.config.ts": "export default {};",
    });
    expect(project.run(recipe("Node").command)).toBe("user\n");
  },
);

test.each(["module", "commonjs"])(
  "Node's conditions in a package of type %s are refused until TypeScript has them",
  (type) => {
    const project = new Project(6, {
      ...SOURCES,
      "package.json": {
        type,
        imports: { "#lib": { tagged: "./src/barrel.ts", default: "./src/plain.ts" } },
      },
    });
    const command = "node -C tagged --import lazyval/register src/main.ts";
    expect(project.try(command)).toMatchObject({
      status: 1,
      output: expect.stringContaining("TS77051"),
    });
    project.write({ "tsconfig.json": tsconfig({ customConditions: ["tagged"] }) });
    expect(project.run(command)).toBe("user\n");
  },
);

/** A content mapper that takes each file for TypeScript. */
const MAPPER = String.raw`let buffer = "";
process.stdin.on("data", (data) => {
  buffer += data;
  for (let head; (head = /^Content-Length: (\d+)\r\n\r\n/.exec(buffer)) && buffer.length >= head[0].length + +head[1]; ) {
    const { id, method, params } = JSON.parse(buffer.substr(head[0].length, +head[1]));
    buffer = buffer.slice(head[0].length + +head[1]);
    const results = {
      initialize: { positionEncoding: "utf-16", diagnosticSource: "box" },
      transform: { text: params?.content, extension: ".ts", mappings: [] },
    };
    const body = JSON.stringify({ jsonrpc: "2.0", id, result: results[method] ?? {} });
    if (id !== undefined) process.stdout.write("Content-Length: " + body.length + "\r\n\r\n" + body);
  }
});`;

test("on TypeScript 7, an import through a content mapper is refused once there are tags", () => {
  const project = new Project(7, {
    "tsconfig.json": tsconfig(
      {},
      { contentMappers: [{ package: "mapper", extensions: [".box"] }] },
    ),
    "node_modules/mapper/package.json": {
      name: "mapper",
      version: "1.0.0",
      typescript: { contentMapper: { exec: ["node", "mapper.js"] } },
    },
    "node_modules/mapper/mapper.js": MAPPER,
    "src/log.ts": "export interface Log { debug(/*1*/ message: unknown): void }",
    "src/types.box": 'export type { Log } from "./log.js";',
    "src/main.ts":
      'import type { Log } from "./types.box";\nexport default (log: Log) => log.debug(Date.now());',
  });
  project.run("lazyval --runExternalCode");
  project.edit("src/log.ts", "/*1*/", "/** @byName */");
  for (const command of ["lazyval --runExternalCode", recipe("Node").command]) {
    const { status, output } = project.try(command);
    expect(output).toMatch(/main\.ts\(1,26\): error TS77052/);
    expect(status).not.toBe(0);
  }
});

// A lazy import against the same import without its tag: each kind of import, of module and of host.
import { describe, expect, test } from "vitest";
import { recipe } from "../support/docs.mjs";
import { Project, tsconfig } from "../support/environments.mjs";
import { nodeOf } from "../support/nodes.mjs";
import { inTurn } from "../support/slow.mjs";

const packageOf = (name, manifest, code) => ({
  [`node_modules/${name}/package.json`]: { main: "index.js", ...manifest },
  [`node_modules/${name}/index.js`]: code,
});
const PACKAGES = {
  ...packageOf("esm", { type: "module" }, "export const sep = 1;\nexport default 2;\n"),
  ...packageOf("plain", {}, "exports.sep = 1;\n"),
  ...packageOf("callable", {}, "module.exports = () => 3;\nmodule.exports.sep = 2;\n"),
  ...packageOf(
    "compiled",
    {},
    "exports.__esModule = true;\nexports.sep = 1;\nexports.default = 5;\n",
  ),
  "src/packages.d.ts": ["esm", "plain", "callable", "compiled", "node:*", "debug"]
    .map((name) => `declare module "${name}";\n`)
    .join(""),
  "src/own.ts": "export const sep = 1;\nexport default 2;\n",
  "src/data.json": { sep: 1 },
};
const MODULES = ["./own.js", "esm", "plain", "callable", "compiled", "./data.json"];
const IMPORTS = {
  named: ["{ sep as it }", "it"],
  default: ["it", "typeof it, it.sep"],
  namespace: ["* as it", "typeof it.default, it.sep"],
};
const ON_NODE = { identity: ["* as it", 'it === eager, Object.keys(it).length, "toString" in it'] };

/** Each cell is a file of its own. */
function matrix(tag, modules, imports, isEsm) {
  const cells = modules.flatMap((module) =>
    Object.entries(imports)
      .filter(([kind]) => kind !== "named" || !module.endsWith(".json"))
      .map(([kind, [clause, shown]]) => {
        const from = `"${module}"${isEsm && module.endsWith(".json") ? ' with { type: "json" }' : ""};`;
        return `${kind === "identity" ? `import * as eager from ${from}\n` : ""}import ${clause} from ${tag} ${from}
console.log("${module} ${kind}:", ${shown.replaceAll(/\bit\b/g, "(it as any)")});`;
      }),
  );
  return {
    ...Object.fromEntries(cells.map((text, index) => [`src/cell${index}.ts`, text])),
    "src/main.ts": cells.map((_, index) => `import "./cell${index}.js";\n`).join(""),
  };
}

/** The project without the tag, and with it. */
const both = (version, filesWith) =>
  ["", "/** @lazy */"].map(
    (tag) =>
      new Project(version, {
        ...PACKAGES,
        "tsconfig.json": tsconfig({ resolveJsonModule: true, lib: ["es2022", "dom"] }),
        ...filesWith(tag),
      }),
  );

function expectSame(projects, command, lines) {
  const [ordinary, lazy] = projects.map((project) => project.run(command));
  expect(ordinary.trim().split("\n")).toHaveLength(lines);
  expect(lazy).toBe(ordinary);
}

const BUNDLERS = ["Vite", "Rolldown", "esbuild", "webpack", "Rspack"];

describe.each([6, 7])("on TypeScript %s", (version) => {
  for (const [row, type] of ["module", "commonjs"].entries()) {
    test(`the command's ${type} output`, inTurn(row, version - 6, 2), () => compareCommand(type));
  }

  function compareCommand(type) {
    const isEsm = type === "module";
    const projects = both(version, (tag) => ({
      ...matrix(tag, [...MODULES, "node:path"], { ...IMPORTS, ...(isEsm && ON_NODE) }, isEsm),
      "package.json": { type },
    }));
    for (const project of projects) project.run("lazyval");
    for (const node of [20, 24]) {
      expectSame(projects, `${nodeOf(node)} dist/main.js`, isEsm ? 27 : 20);
    }
    if (isEsm) expectSame(projects, "node --no-experimental-require-module dist/main.js", 27);
  }

  test.each(BUNDLERS)("%s", { tags: version === 6 ? ["slow"] : [] }, (name) => {
    const { files, command } = recipe(name);
    const projects = both(version, (tag) => ({ ...files, ...matrix(tag, MODULES, IMPORTS, true) }));
    for (const project of projects) project.run(command);
    expectSame(projects, "node dist/main.js", 17);
  });
});

const CONTEXT = {
  "src/request.ts": `const { AsyncLocalStorage } = globalThis.process.getBuiltinModule("node:async_hooks");
export const request = new AsyncLocalStorage<string>();`,
  "src/page.ts":
    'import { request } from "./request.js";\nexport const owner = request.getStore() ?? "nobody";',
  "src/main.ts": `import { owner } from /** @lazy */ "./page.js";
import { request } from "./request.js";
for (const user of ["ann", "bob"]) request.run(user, () => console.log(request.getStore(), owner));`,
};

test("CommonJS output runs a module in its importer's context too", () => {
  const project = new Project(6, {
    ...CONTEXT,
    "package.json": {},
    "tsconfig.json": tsconfig({ types: ["node"] }),
  });
  expect(project.run("lazyval >&2 && node dist/main.js")).toBe("ann nobody\nbob nobody\n");
});

describe.each(["The lazyval command", ...BUNDLERS])("in %s", (name) => {
  // CI gives the command each of these tests, and each bundler every other one.
  const turn = (row) => (BUNDLERS.includes(name) ? inTurn(row, BUNDLERS.indexOf(name) % 2, 2) : {});
  const { files, command } = recipe(name);

  test("a missing export is reported, as it is without the tag", turn(0), () => {
    const projects = both(6, (tag) => ({
      ...files,
      "src/main.ts": `import { removed } from ${tag} "esm";\nconsole.log(removed);`,
    }));
    const [ordinary, lazy] = projects.map((one) => one.try(`${command} && node dist/main.js`));
    for (const { output } of [ordinary, lazy]) {
      expect(output).toMatch(/export.*removed|removed.*export/);
    }
    expect(lazy.status).toBe(ordinary.status);
  });

  test("a module runs in its importer's context, not in its first reader's", turn(1), () => {
    const project = new Project(6, {
      ...files,
      "tsconfig.json": tsconfig({ types: ["node"] }),
      ...CONTEXT,
    });
    project.run(command);
    for (const node of [20, 24]) {
      expect(project.run(`${nodeOf(node)} dist/main.js`)).toBe("ann nobody\nbob nobody\n");
    }
  });

  test("an export may have any name", turn(2), () => {
    const project = new Project(6, {
      ...files,
      "src/odd.ts": 'const one = 1;\nexport { one as "*", one as "=", one as "a.b,c" };',
      "src/main.ts":
        'import { "*" as a, "=" as b, "a.b,c" as c } from /** @lazy */ "./odd.js";\nconsole.log(a, b, c);',
    });
    project.run(command);
    expect(project.run("node dist/main.js")).toBe("1 1 1\n");
  });

  test("a module that threw throws at every read", turn(3), () => {
    const reader = `import { limit } from /** @lazy */ "./broken.js";
for (const _ of [1, 2]) try { console.log(limit); } catch (error: any) { console.log(error.message + "\\n" + error.cause); }`;
    const project = new Project(6, {
      ...files,
      "src/broken.ts":
        'if (Date.now()) throw new Error("no key");\nexport const limit = Date.now();',
      "src/other.ts": reader,
      "src/main.ts": `import "./other.js";\n${reader}`,
    });
    project.run(command);
    expect(project.run("node dist/main.js")).toBe(
      "lazyval: './broken.js' failed to load when its @lazy import was read: no key\nError: no key\n".repeat(
        4,
      ),
    );
  });
});

test.each([
  [
    "webpack",
    'output: { module: true }, experiments: { outputModule: true }, externals: ["esm"], mode:',
  ],
  ["Rspack", 'output: { module: true }, externals: ["esm"], mode:'],
  ["esbuild", 'external: ["esm"], format: "esm", bundle:'],
  ["Rolldown", 'external: ["esm"], input:'],
])("%s says that it loads an external at once", (name, options) => {
  const { files, command } = recipe(name);
  const [[file, text]] = Object.entries(files);
  const [ordinary, lazy] = both(6, (tag) => ({
    [file]: text.replace(options.split(" ").at(-1), options),
    "src/main.ts": `import { sep } from ${tag} "esm";\nconsole.log(sep);`,
  })).map((project) => project.run(`${command} 2>&1`));
  expect(ordinary).not.toContain("lazyval: note");
  expect(lazy).toMatch(/lazyval: note: .*(?:external module|other than Node)/);
});

describe("under a loader hook", () => {
  const projects = both(6, (tag) => ({
    "hooks.mjs": `import { register } from "node:module";
import { Hook } from "import-in-the-middle";
register("import-in-the-middle/hook.mjs", import.meta.url);
new Hook(["os", "plain", "esm"], (all) => void (all["EOL" in all ? "EOL" : "sep"] = "traced"));`,
    "src/main.ts": `import { EOL } from ${tag} "node:os";
import { sep as one } from ${tag} "plain";
import { sep as two } from ${tag} "esm";
console.log(JSON.stringify([EOL, one, two]));`,
  }));
  const hooks = ["--import ./hooks.mjs", "--loader @opentelemetry/instrumentation/hook.mjs"];

  test.each(hooks)("%s is followed", (flag) => {
    expectSame(projects, `lazyval && ${nodeOf(24)} ${flag} dist/main.js`, 1);
  });

  test("the hook has an effect", () => {
    expect(projects[0].run(`lazyval && node ${hooks[0]} dist/main.js`)).toBe(
      '["traced","traced","traced"]\n',
    );
  });

  test.each(hooks)("%s is refused by name on Node 20, with a way out", (flag) => {
    expect(projects[1].try(`lazyval && node ${flag} dist/main.js`).output).toMatch(
      /lazyval: 'node:os' .* needs a loader hook.*--conditions=lazyval-eager/,
    );
    expectSame(projects, `lazyval && node --conditions=lazyval-eager ${flag} dist/main.js`, 1);
  });
});

test.each([20, 22, 24])("on Node %s, a read during an import() breaks nothing", (node) => {
  const project = new Project(6, {
    "tsconfig.json": tsconfig({ lib: ["es2022", "dom"] }),
    "src/base.ts": 'console.log("base runs");\nexport const base = 1;',
    "src/chart.ts": 'import { base } from "./base.js";\nexport const size = base + 2;',
    "src/main.ts": `import { size } from /** @lazy */ "./chart.js";
declare const setImmediate: (callback: (value: unknown) => void) => void;
let isLoaded = false;
void import("./chart.js").then(() => (isLoaded = true));
for (await null; !isLoaded; await new Promise(setImmediate)) {
  try { void size; } catch (error) {
    if (!String(error).includes("lazyval: './chart.js' needs a module that an import()")) throw error;
  }
}
console.log(size);`,
  });
  project.run("lazyval");
  for (let round = 0; round < 10; round++) {
    expect(project.run(`${nodeOf(node)} dist/main.js`)).toBe("base runs\n3\n");
  }
});

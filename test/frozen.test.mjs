// fixtures/frozen holds what released versions compiled fixtures/library to, and fixtures/frozen-runtime
// the first release's runtime. fixtures/frozen-exports*.txt list the released exports. None is ever regenerated.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { compile, projectOf, ROUTES, run } from "./support/compile.mjs";
import { releasedPrograms } from "./support/released.mjs";
import { load, readFiles, ROOT, writeFiles } from "./support/scratch.mjs";

const fixture = readFiles(join(ROOT, "fixtures/library"));
const FROZEN = join(ROOT, "fixtures/frozen");
const FIRST_RUNTIME = readFiles(join(ROOT, "fixtures/frozen-runtime"));
const FIRST_RELEASE = ["v1-es2015-commonjs", "v1-es2022-esm", "v1-es2022-proxy-safe"];

// The consumer is ESM, so with a CommonJS library two copies of the runtime are at work.
describe.each(readdirSync(FROZEN))("the output %s", (name) => {
  const frozen = readFiles(join(FROZEN, name));
  /** Runs entries on today's runtime, and then with the first release's installed for `folder`. */
  function expectOnEachRuntime(directory, folder, entry, trace) {
    expect(run(directory, [entry])).toEqual([trace]);
    if (!FIRST_RELEASE.includes(name)) return;
    writeFiles(join(directory, folder, "node_modules/lazyval"), FIRST_RUNTIME);
    expect(run(directory, [entry])).toEqual([trace]);
  }

  test.each(ROUTES)("serves a consumer compiled today by $name", (route) => {
    const directory = projectOf({
      "main.ts": fixture["compiled.ts"],
      "other.ts": fixture["uncompiled.ts"],
    });
    writeFiles(join(directory, "node_modules/library"), frozen);
    expect(compile(directory, route).errors).toEqual([]);
    writeFiles(directory, {
      "out/other.js": load("typescript").transpile(fixture["uncompiled.ts"], {
        module: 99,
        target: 99,
      }),
    });
    expect(run(directory, ["other.js"])).toEqual([fixture["uncompiled.txt"]]);
    expectOnEachRuntime(directory, "node_modules/library", "main.js", fixture["compiled.txt"]);
  });

  test("of a consumer works with a library compiled today", () => {
    const directory = projectOf({ "index.ts": fixture["index.ts"] }, { target: "es2022" });
    const { outputs } = compile(directory);
    writeFiles(directory, {
      "node_modules/library/package.json": { type: "module", main: "index.js" },
      "node_modules/library/index.js": outputs["index.js"],
      "out/consumer.mjs": frozen["consumer.mjs"],
    });
    expectOnEachRuntime(directory, "out", "consumer.mjs", fixture["compiled.txt"]);
  });

  test.runIf(frozen["later.js"])("of a lazy import still loads", () => {
    const directory = projectOf({});
    writeFiles(join(directory, "out"), {
      ...frozen,
      "main.mjs": 'import { kind } from "./later.js";\nconsole.log(kind());',
    });
    expect(run(directory, ["main.mjs"])).toEqual(["function\n"]);
  });

  test.runIf(frozen["more.js"])("of the later additions still runs", () => {
    const directory = projectOf({});
    writeFiles(join(directory, "out"), {
      ...frozen,
      "main.js": 'import { run } from "./more.js";\nexport const done = run("./index.js");',
    });
    expect(run(directory)).toEqual([fixture["more.txt"]]);
  });
});

// Each release in a process of its own, since some fixtures count in globals.
test.each([1, 2])(
  "every fixture, as it was compiled to format %s, prints what it did then",
  (format) => {
    const { directory, fixtures } = releasedPrograms(format);
    const traces = run(
      directory,
      fixtures.map(({ name }) => `${name}/main.js`),
    );
    expect(fixtures.length).toBeGreaterThan(100);
    for (const [at, { name, trace }] of fixtures.entries()) {
      expect.soft(traces[at], name).toBe(trace);
    }
  },
);

test.each([
  ["v1", "frozen-exports.txt"],
  ["v2", "frozen-exports-v2.txt"],
])("%s has every export that it was released with", (path, list) => {
  const released = readFileSync(join(ROOT, "fixtures", list), "utf8").match(/\w+/g);
  expect(Object.keys(load(`lazyval/runtime/${path}`))).toEqual(expect.arrayContaining(released));
});

test.each(["require", "await import"])("with %s, version 2 loads nothing of version 1", (load) => {
  const scriptsOf = (...paths) => {
    const code = `import { Session } from "node:inspector";
import { createRequire } from "node:module";
const [require, session] = [createRequire(process.cwd() + "/"), new Session()];
${paths.map((path) => `${load}("lazyval/runtime${path}");`).join("")}
session.connect();
session.on("Debugger.scriptParsed", ({ params: { url } }) => url.includes("dist/") && console.log(url));
session.post("Debugger.enable");`;
    const urls = execFileSync(process.execPath, ["--input-type=module", "-e", code], {
      cwd: ROOT,
      encoding: "utf8",
    });
    return urls
      .match(/^file:.*/gm)
      .map((url) => readFileSync(new URL(url), "utf8"))
      .join("");
  };
  expect(scriptsOf("/v1")).toContain("// dist/runtime/esm/v1/");
  expect(scriptsOf("", "/v2", "/v2/imports")).not.toContain("/v1/");
});

// `lazyval` on TypeScript 7 against the stock compiler, which it runs.
import { existsSync, rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Project, tsconfig, until } from "../support/environments.mjs";
import { ENTRY, readFiles } from "../support/scratch.mjs";

const TAGGED = `export function skip(/** @byName */ value: unknown): void { if (Date.now() < 0) void value; }\n`;
const CALLER = `import { skip } from "./tagged.js";\nlet state = "deferred";\nconst spoil = (): string => (state = "eager");\nskip(spoil());\nconsole.log(state);\n`;
const config = (options, rest) => tsconfig({ lib: ["es5"], ...options }, rest);
const FILES = {
  "tsconfig.json": config(),
  "src/env.d.ts": "declare const console: { log(text: string): void };\n",
  "src/tagged.ts": TAGGED,
  "src/main.ts": CALLER,
};
const WRONG = { ...FILES, "src/wrong.ts": "export const wrong: string = 1;\n" };

/** Values for the flags whose help names none. */
const VALUES = {
  "--builders --checkers --maxNodeModuleJsDepth": "2",
  "--locale": "de",
  "--project": ".",
  "--rootDir": ".",
  "--lib": "es2015",
  "--outFile": "all.js",
  "--jsxFactory --jsxFragmentFactory --reactNamespace": "h",
  "--baseUrl --declarationDir --generateCpuProfile --generateTrace --jsxImportSource --mapRoot --outDir --pprofDir --sourceRoot --tsBuildInfoFile":
    "other",
};

function flagsIn(help) {
  return [...help.matchAll(/^(--\w+).*\n((?:.+\n)*)/gm)].flatMap(([, flag, text]) => {
    const given = Object.entries(VALUES).find(([flags]) => flags.split(" ").includes(flag))?.[1];
    const choice = /^one (?:of|or more): (?:.*, )?([\w.]+)/m.exec(text)?.[1];
    // The command answers these two for itself.
    return /^--(help|version)$/.test(flag) ? [] : [`${flag} ${given ?? choice ?? ""}`.trim()];
  });
}

/** What a command prints, returns and leaves. Both run in the same folder, which some outputs name. */
function compare(files, ...commands) {
  const project = new Project(7, files);
  const before = readFiles(project.directory);
  return ["tsc", "lazyval"].map((tool) => {
    rmSync(project.directory, { recursive: true });
    project.write(before);
    const { status, output } = commands.map((args) => project.try(`${tool} ${args}`)).at(-1);
    const written = Object.entries(readFiles(project.directory)).filter(
      ([name]) => !/^other\/.*\.(json|gz)$|\.lazyval\.tsbuildinfo$/.test(name),
    );
    // tsc 7.1 itself crashes on some flags of `-b`.
    const timeless = output
      .replace(/^goroutine[^]*/m, "")
      .replace(/\d+:\d+:\d+\s[AP]M|(?<=(time|used|allocs):) .*|\d+-\w+\.pb/g, "");
    return { status, output: timeless, files: Object.fromEntries(written) };
  });
}

function expectSame(files, ...commands) {
  const [theirs, ours] = compare(files, ...commands);
  const isLowered = (name) => /\b(tagged|main)\.js(\.map)?$|\btagged\.d\.ts/.test(name);
  const view = (result) => ({
    ...result,
    files: Object.entries(result.files).map(([name, text]) =>
      isLowered(name) ? name : [name, text],
    ),
  });
  expect(view(ours)).toEqual(view(theirs));
  for (const [name, text] of Object.entries(ours.files)) {
    if (/\b(tagged|main)\.js$/.test(name)) expect(text).toContain("lazyval/runtime");
    if (name.endsWith("tagged.d.ts")) expect(text).toContain("(/** @byName */ value: unknown)");
  }
}

describe("answers as tsc does", { tags: "slow" }, () => {
  const help = (args) => flagsIn(new Project(7, {}).run(`tsc ${args}`));
  const [all, build] = [help("--help --all"), help("-b --help")];
  const ends = (args) => !args.includes("--watch");

  test("the help has been read", () => {
    expect(all).toEqual(expect.arrayContaining(["--noEmit", "--newLine lf", "--checkers 2"]));
    expect(build).toEqual(expect.arrayContaining(["--builders 2", "--stopBuildOnErrors"]));
  });
  test.each([...all, ...build.map((flag) => `-b ${flag}`)].filter(ends))("%s", (args) =>
    expectSame(WRONG, args),
  );
  test.each([
    "-b --verbose false",
    "-b --force true",
    "-b -verbose",
    "-b --dry false",
    "-b --outDir other",
    "--listFilesOnly false",
    "--outDir null",
    "-d --emitBOM",
    "-d --emitBOM --removeComments --declarationMap",
    "-d --emitDeclarationOnly --declarationDir types",
    "--ignoreConfig src/main.ts --lib es5,dom --outDir other",
    "@flags.txt",
    "-p missing",
    "--noSuchFlag",
  ])("%s, without errors", (args) => expectSame({ ...FILES, "flags.txt": "--outDir other" }, args));

  test.each(['{ "compilerOptions": { "outDir": "dist" "rootDir": "src" } }', config({ wrong: 1 })])(
    "a mistake in tsconfig.json",
    (text) => expectSame({ ...FILES, "tsconfig.json": text }, ""),
  );

  const SOLUTION = {
    "tsconfig.json": { files: [], references: [{ path: "app" }] },
    "lib/tsconfig.json": config({ composite: true, stripInternal: true }),
    "lib/src/tagged.ts": `${TAGGED}/** @internal */ export const hidden = 1;\n`,
    "app/tsconfig.json": config({ composite: true }, { references: [{ path: "../lib" }] }),
    "app/src/env.d.ts": FILES["src/env.d.ts"],
    "app/src/main.ts": CALLER.replace("./", "../../lib/src/"),
    "app/src/other.ts": 'export { hidden } from "../../lib/src/tagged.js";\n',
  };
  test.each([["-b"], ["-b", "-b --clean"], ["-b lib", "-p app"]])(
    "references are read from their outputs: %s %s",
    (...commands) => {
      const [theirs, ours] = compare(SOLUTION, ...commands);
      expect([ours.status, ours.output]).toEqual([theirs.status, theirs.output]);
      expect(Object.keys(ours.files)).toEqual(Object.keys(theirs.files));
      expect(ours.files["app/dist/main.js"] ?? "lazyval/runtime").toContain("lazyval/runtime");
    },
  );
});

test.each(["--incremental", "-b"])("under %s, a caller follows its callee's tag", (mode) => {
  const project = new Project(7, FILES);
  const run = () => project.run(`lazyval ${mode} --declaration && node dist/main.js`);
  expect([run(), run()]).toEqual(["deferred\n", "deferred\n"]);
  project.edit("src/tagged.ts", "@byName", "plain");
  expect(run()).toBe("eager\n");
  expect(project.read("dist/main.js")).not.toContain("lazyval");
  project.edit("src/tagged.ts", "plain", "@byName");
  expect(run()).toBe("deferred\n");
  project.run(`tsc --declaration`);
  expect(run()).toBe("deferred\n");
});

test("the entry may come through a package's tsconfig field", () => {
  const project = new Project(7, {
    "node_modules/base/package.json": { tsconfig: "base.json" },
    "node_modules/base/base.json": {
      compilerOptions: { plugins: [{ ...ENTRY, proxySafe: false }] },
    },
    "tsconfig.json": tsconfig({ plugins: undefined }, { extends: "base" }),
    "src/main.ts":
      "let n = 0;\nclass C { /** @lazy */ x = ++n; }\nconst c = new C();\nconsole.log(new Proxy(c, {}).x, c.x);\nexport {};",
  });
  expect(project.run("lazyval && node dist/main.js")).toBe("1 2\n");
});

test.each([6, 7])("on TypeScript %s, the entry is inherited as tsc inherits it", (version) => {
  const base = { compilerOptions: { plugins: [{ ...ENTRY, wrong: true }] } };
  const project = new Project(version, {
    "node_modules/base/package.json": { exports: { "./x": { types: "./base.json" } } },
    "node_modules/base/base.json": base,
    "base.json": base,
    "tsconfig.json": tsconfig({ plugins: undefined }, { extends: "base/x" }),
    "src/main.ts": "export {};",
  });
  expect(project.try("lazyval --noEmit").output).toContain('"wrong" is not an option');
  project.write({ "tsconfig.json": tsconfig({ plugins: null }, { extends: "./base.json" }) });
  expect(project.run("lazyval --noEmit")).toBe("");
});

test.each([6, 7])("on TypeScript %s, a file outside rootDir is lowered too", (version) => {
  const probe = '/** @lazy */ const x = console.log("eager");\nexport {};';
  const project = new Project(version, {
    "tsconfig.json": tsconfig({ outDir: "build/js" }, { include: ["src", "tools"] }),
    "src/main.ts": probe,
    "tools/x.ts": probe,
  });
  expect(project.try("lazyval").output).toContain("TS6059");
  expect(project.run("node tools/x.js")).toBe("");
});

test.each(["SIGINT", "SIGKILL"])("%s leaves no unlowered output", async (signal) => {
  const project = new Project(7, {
    ...FILES,
    // Holds the command at the point where it would replace tsc's output.
    "hold.cjs": `const fs = require("node:fs"), write = fs.writeFileSync;
      fs.writeFileSync = (...args) => { write("held", ""); for (;;); };`,
  });
  const { child } = project.start(
    "node -r ./hold.cjs ../../node_modules/.bin/lazyval --incremental",
  );
  await until(() => existsSync(project.path("held")));
  expect(project.run("node dist/main.js")).toBe("eager\n");
  child.kill(signal);
  await until(() => !existsSync(project.path("dist/main.js")));
  await until(() => !existsSync(project.path("tsconfig.tsbuildinfo")));
  expect(project.run("lazyval --incremental && node dist/main.js")).toBe("deferred\n");
});

test("--watch notices a package that is installed later", async () => {
  const project = new Project(7, {
    ...FILES,
    "src/main.ts": CALLER.replace("./tagged.js", "late"),
  });
  const watcher = project.start("lazyval --watch");
  try {
    expect(await watcher.next(/Watching/)).toContain("TS2307");
    project.write({
      "staged/late/package.json": { type: "module" },
      "staged/late/index.js": project.read("dist/tagged.js"),
      "staged/late/index.d.ts": "export function skip(/** @byName */ value: unknown): void;",
    });
    // All at once, since tsc itself can miss a file that comes while it looks at the first.
    project.run("mv staged node_modules");
    await watcher.next(/Found 0 errors/);
    expect(project.run("node dist/main.js")).toBe("deferred\n");
  } finally {
    watcher.stop();
  }
});

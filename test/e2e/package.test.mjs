import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { recipe } from "../support/docs.mjs";
import { Project, SHOP, TARBALL, tsconfig } from "../support/environments.mjs";
import { ENTRY, ROOT, writeFiles } from "../support/scratch.mjs";

const shell = (cwd, command) =>
  execFileSync(command, { cwd, shell: true, encoding: "utf8", stdio: "pipe" });

function emptyFolder() {
  const folder = mkdtempSync(join(tmpdir(), "lazyval-new-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

function gitUrl() {
  const repository = emptyFolder();
  for (const name of [
    "package.json",
    "package-lock.json",
    "tsconfig.json",
    "transformer",
    "runtime",
    "scripts",
    "docs",
    ".gitignore",
    "LICENSE",
  ]) {
    cpSync(join(ROOT, name), join(repository, name), { recursive: true });
  }
  shell(
    repository,
    "git init -q && git add . && git -c user.name=test -c user.email=test@example.com commit -qm copy",
  );
  return `git+file://${repository}`;
}

function installAndBuild(source) {
  const folder = writeFiles(emptyFolder(), { ...SHOP.files, "package.json": { type: "module" } });
  shell(
    folder,
    `npm install --prefer-offline --no-audit ${source} typescript@6 ts-patch@4 && npx tspc`,
  );
  expect(shell(folder, "node dist/main.js")).toBe(SHOP.trace);
}

test("a new user installs from a tarball and builds with tspc", () => installAndBuild(TARBALL));
test("so does one from a git URL", { tags: "slow" }, () => installAndBuild(gitUrl()));

test(
  "with the runtime's own package, a program runs after lazyval is uninstalled",
  { tags: "slow" },
  () => {
    const { files, commands } = recipe("The runtime alone");
    const folder = writeFiles(emptyFolder(), {
      ...SHOP.files,
      ...files,
      "package.json": { type: "module" },
      "src/main.ts": SHOP.files["src/main.ts"].replace("lazyval/runtime", "lazyval-runtime"),
      "src/state.ts": `import { isInitialized, lazy } from "lazyval-runtime";
/** @lazy */ const one = lazy(() => 1);
console.log(isInitialized(one), one.value, isInitialized(one));`,
    });
    cpSync(TARBALL, join(folder, "lazyval-0.1.0.tgz"));
    shell(ROOT, `npm pack ./runtime --ignore-scripts --pack-destination ${folder}`);
    shell(folder, "npm install --prefer-offline --no-audit --save-dev typescript@6");
    for (const command of commands) shell(folder, command);
    expect(readdirSync(join(folder, "node_modules")).filter((name) => /^\w/.test(name))).toEqual([
      "lazyval-runtime",
    ]);
    expect(shell(folder, "node dist/main.js")).toBe(SHOP.trace);
    expect(shell(folder, "node dist/state.js")).toBe("false 1 true\n");
  },
);

test.each([5.5, 5.9, 6])("tspc builds on TypeScript %s", (version) => {
  const project = new Project(version, SHOP.files);
  expect(project.run(`${recipe("tspc").command} && node dist/main.js`)).toBe(SHOP.trace);
});

test("a patched tsc builds too", () => {
  const project = new Project("patched", SHOP.files);
  project.run("ts-patch install --silent");
  expect(project.run("tsc && node dist/main.js")).toBe(SHOP.trace);
  expect(project.run("rm -r dist && lazyval && node dist/main.js")).toBe(SHOP.trace);
});

test("stock tsc leaves assertCompiled() to say what is missing", () => {
  expect(
    new Project(6, {
      "src/main.ts": 'import { assertCompiled } from "lazyval/runtime";\nassertCompiled();',
    }).try("tsc && node dist/main.js").output,
  ).toMatch(/the plugin did not run.*"transformProgram": true/);
});

test.each([
  [6, "tspc", { name: "lazyval", transform: "lazyval" }, /TS77025.*lacks "transformProgram": true/],
  [6, "tspc --noEmit", { name: "lazyval", transform: "lazyval" }, /TS77025/],
  [6, "tspc", { ...ENTRY, proxysafe: true }, /TS77025.*"proxysafe" is not an option.*"proxySafe"/],
  [7, "lazyval", { ...ENTRY, proxySafe: "yes" }, /TS77025.*not a boolean/],
  [6, "lazyval", { ...ENTRY, runtime: "./local" }, /TS77025.*not the name of a package/],
  ["too old", "tspc", ENTRY, /TS77026.*5\.4\.5 is too old.*Install typescript@6/],
  ["too old", "lazyval", ENTRY, /TS77026.*5\.4\.5 is too old/],
  ["without the API", "lazyval", ENTRY, /TS77026.*7\.0\.2 lacks the API.*typescript@7\.1/],
])("on %s, %s explains a wrong set-up (%#)", (name, command, entry, message) => {
  const project = new Project(name, {
    ...SHOP.files,
    "tsconfig.json": tsconfig({ plugins: [entry] }),
  });
  const { status, output } = project.try(command);
  expect(output).toMatch(message);
  expect(status).not.toBe(0);
});

test("publint and arethetypeswrong find nothing", () => {
  expect(shell(ROOT, `npx publint run ${TARBALL} --strict --level warning`)).toContain("All good");
  expect(shell(ROOT, `npx attw ${TARBALL}`)).toContain("No problems found");
});

test("each plugin's type fits its bundler's configuration", () => {
  const uses = {
    vite: "Plugin",
    rollup: "Plugin",
    rolldown: "Plugin",
    esbuild: "Plugin",
    webpack: "WebpackPluginInstance",
  };
  const lines = Object.entries(uses).map(
    ([name, type]) =>
      `import ${name} from "lazyval/${name}";\nexport const ${name}Plugin: import("${name}").${type} = ${name}({ tsconfig: "." });`,
  );
  expect(new Project(6, { "src/main.ts": lines.join("\n") }).run("tsc --noEmit")).toBe("");
});

test("the demo runs", () => {
  expect(shell(ROOT, "node scripts/demo.mjs")).toContain(SHOP.trace);
});

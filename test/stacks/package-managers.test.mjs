// Package managers that give each package only what it declares.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { recipe } from "../support/docs.mjs";
import { Project, TARBALL, tsconfig } from "../support/environments.mjs";
import { nodeOf } from "../support/nodes.mjs";
import { probeFiles } from "./stack.mjs";

function projectWith(files, dependencies) {
  const project = new Project("package managers", {});
  // Away from any node_modules above it.
  project.directory = mkdtempSync(join(tmpdir(), "lazyval-strict-"));
  onTestFinished(() => rmSync(project.directory, { recursive: true }));
  const registry = project.run("npm config get registry").trim();
  project.write({
    ...files,
    "package.json": {
      type: "module",
      dependencies: { lazyval: `file:${TARBALL}`, typescript: "6.0.3", ...dependencies },
    },
    "tsconfig.json": tsconfig(),
    ".yarnrc.yml": {
      npmRegistryServer: registry,
      unsafeHttpWhitelist: [new URL(registry).hostname],
      enableTelemetry: false,
      enableImmutableInstalls: false,
    },
    "yarn.lock": "",
  });
  return project;
}

test("a lazy import under Yarn PnP is lazy where Node reaches Yarn's hooks, and otherwise ordinary", () => {
  const project = projectWith(
    {
      "src/work.ts":
        'import limit from "p-limit";\nconsole.log("loads");\nexport const kind = typeof limit;',
      "src/main.ts":
        'import { kind } from /** @lazy */ "./work.js";\nconsole.log("start");\nconsole.log(kind);',
    },
    { "p-limit": "6.2.0" },
  );
  const [lazy, ordinary] = ["start\nloads\nfunction\n", "loads\nstart\nfunction\n"];
  const on24 = `PATH=${dirname(nodeOf(24))}:$PATH`;
  expect(project.run("yarn install >&2 && yarn lazyval 2>&1")).toContain("note: Yarn PnP");
  expect(project.run("yarn node dist/main.js")).toBe(ordinary);
  expect(project.run("yarn node --import lazyval/register src/main.ts")).toBe(ordinary);
  expect(project.run(`${on24} yarn lazyval && ${on24} yarn node dist/main.js`)).toBe(lazy);
  expect(project.try("yarn node dist/main.js").output).toContain("--conditions=lazyval-eager");
  expect(project.run("yarn node --conditions=lazyval-eager dist/main.js")).toBe(ordinary);
});

test.each([
  ["Yarn PnP", "yarn install", "yarn"],
  ["pnpm", "pnpm install --ignore-scripts", "pnpm exec"],
])("%s", (_, install, exec) => {
  const main = 'import { probe } from "./probe.js";\nconsole.log(probe());\n';
  const project = projectWith(
    { ...probeFiles(), ...recipe("esbuild").files, "src/main.ts": main },
    { esbuild: "0.28.2" },
  );
  project.run(install);
  for (const command of [
    `lazyval && ${exec} node dist/main.js`,
    `node build.mjs && ${exec} node dist/main.js`,
    "node --import lazyval/register src/main.ts",
  ]) {
    expect(project.run(`rm -rf dist && ${exec} ${command}`), command).toBe("deferred false\n");
  }
  expect(project.run(`${exec} lazyval doctor`)).toContain("2 tags");
  expect(project.run(`${exec} lazyval doctor -- ${exec} node build.mjs`)).toContain(
    "compiled 2 of the 2",
  );
});

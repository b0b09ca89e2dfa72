// Package managers that give each package only what it declares.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { recipe } from "../support/docs.mjs";
import { Project, TARBALL, tsconfig } from "../support/environments.mjs";
import { probeFiles } from "./stack.mjs";

test.each([
  ["Yarn PnP", "yarn install", "yarn"],
  ["pnpm", "pnpm install --ignore-scripts", "pnpm exec"],
])("%s", (_, install, exec) => {
  const project = new Project("package managers", {});
  // Away from any node_modules above it.
  project.directory = mkdtempSync(join(tmpdir(), "lazyval-strict-"));
  onTestFinished(() => rmSync(project.directory, { recursive: true }));
  const registry = project.run("npm config get registry").trim();
  const dependencies = { lazyval: `file:${TARBALL}`, typescript: "6.0.3", esbuild: "0.28.2" };
  project.write({
    ...probeFiles(),
    ...recipe("esbuild").files,
    "src/main.ts": 'import { probe } from "./probe.js";\nconsole.log(probe());\n',
    "package.json": { type: "module", dependencies },
    "tsconfig.json": tsconfig(),
    ".yarnrc.yml": {
      npmRegistryServer: registry,
      unsafeHttpWhitelist: [new URL(registry).hostname],
      enableTelemetry: false,
      enableImmutableInstalls: false,
    },
    "yarn.lock": "",
  });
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

/** Finds the user's own TypeScript, which is the only one that lazyval ever runs. */
import { createRequire } from "node:module";
import { join } from "node:path";
import { badCompiler } from "../../core/diagnostics/problems.js";
import { assertSupported } from "../../core/typescript/settings.js";
import type { TypeScript } from "../../core/typescript/ts5/internals.js";
import type { Native } from "../../core/typescript/ts7/api.js";
import { Project } from "./project.js";

export interface Installation {
  readonly version: string;
  readonly isNative: boolean;
  readonly directory: string;
  readonly require: NodeJS.Require;
}

export function findTypeScript(directory: string): Installation {
  let manifest: string;
  try {
    manifest = require.resolve("typescript/package.json", { paths: [directory, __dirname] });
  } catch {
    throw badCompiler(`No 'typescript' package is installed for ${directory}`);
  }
  return installationAt(manifest);
}

/** By its package.json, since it may be installed under another name. */
export function installationAt(manifest: string): Installation {
  // This package only passes on the compiler that it depends on.
  if ((require(manifest) as { name: string }).name === "@typescript/typescript6") {
    manifest = createRequire(manifest).resolve("@typescript/old/package.json");
  }
  const load = createRequire(manifest);
  const { version } = load(manifest) as { version: string };
  assertSupported(version);
  return {
    version,
    isNative: parseInt(version) >= 7,
    directory: join(manifest, ".."),
    require: load,
  };
}

export function loadNative({ version, require: load }: Installation): Native {
  if (process.versions.bun) {
    throw badCompiler(`The API of TypeScript ${version} does not run under Bun`, true);
  }
  try {
    load.resolve("typescript/sync");
  } catch {
    throw badCompiler(
      `TypeScript ${version} lacks the API that lazyval needs, which came with 7.1`,
    );
  }
  return {
    version,
    sync: load("typescript/sync"),
    ast: load("typescript/ast"),
    fs: load("typescript/fs"),
  };
}

/** Without a tsconfig, the project has default options and only the files that are asked about. */
export function openProject(installation: Installation, configFile: string | undefined): Project {
  if (installation.isNative) {
    const { Ts7Project } = require("./ts7-project.js") as typeof import("./ts7-project.js");
    return new Ts7Project(loadNative(installation), configFile);
  }
  const { Ts5Project } = require("./ts5-project.js") as typeof import("./ts5-project.js");
  return new Ts5Project(installation.require(installation.directory) as TypeScript, configFile);
}

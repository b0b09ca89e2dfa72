/** Reads tsc's arguments for TypeScript 7, whose API parses options but knows nothing of `-b`. */
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Sync } from "../../../compiler/native/api.js";
import { configFileAt } from "../../../compiler/native/config.js";
import { findConfig } from "../../../service/workspace.js";

/** The API parses these as well, though its types leave them out. */
export type CommandOptions = Sync.CompilerOptions &
  Partial<Record<"pretty" | "listFiles" | "listEmittedFiles" | "watch", boolean>>;

export interface Invocation {
  /** Empty if source files were named instead. */
  readonly configFiles: readonly string[];
  readonly fileNames: readonly string[];
  readonly overrides: CommandOptions;
  readonly build: ReadonlySet<string> | undefined;
}

const BUILD_FLAGS = new Map([
  ["--verbose", "verbose"],
  ["-v", "verbose"],
  ["--force", "force"],
  ["-f", "force"],
  ["--stopbuildonerrors", "stopBuildOnErrors"],
]);

/** These write no output, so tsc itself can answer them. */
const WITHOUT_OUTPUT = [
  "--init",
  "--showconfig",
  "--listfilesonly",
  "--help",
  "-h",
  "--all",
  "--version",
  "--clean",
  "--dry",
];

/** Undefined if there is nothing to compile, or if the arguments are wrong. Both are for tsc to say. */
export function readArguments(api: Sync.API, args: readonly string[]): Invocation | undefined {
  const isBuild = /^--?(?:b|build)$/i.test(args[0] ?? "");
  const lower = args.map((arg) => arg.toLowerCase());
  if (lower.some((arg) => WITHOUT_OUTPUT.includes(arg) || arg === (isBuild ? "-d" : "-v"))) {
    return undefined;
  }
  const rest = isBuild ? args.slice(1).filter((arg) => !BUILD_FLAGS.has(arg.toLowerCase())) : args;
  const { options, fileNames, errors } = api.parseCommandLine(rest);
  if (errors.length) return undefined;

  const { project, ...overrides } = options;
  if (isBuild) {
    const configFiles = (fileNames.length ? fileNames : [resolve(".")]).map(configFileAt);
    const build = new Set(lower.flatMap((arg) => BUILD_FLAGS.get(arg) ?? []));
    return project || !configFiles.every(isFile)
      ? undefined
      : { configFiles, fileNames: [], overrides, build };
  }
  const configFile = project ? configFileAt(project) : findConfig(process.cwd());
  if (fileNames.length) {
    return project || (configFile && !options.ignoreConfig)
      ? undefined
      : { configFiles: [], fileNames, overrides, build: undefined };
  }
  return configFile && isFile(configFile)
    ? { configFiles: [configFile], fileNames: [], overrides, build: undefined }
    : undefined;
}

function isFile(path: string): boolean {
  return existsSync(path) && !existsSync(`${path}/`);
}

/** Learns from tsc's arguments which projects it will compile, and with what options. */
import { existsSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { findConfig, readSource } from "../../core/files.js";
import type { Sync } from "../../core/typescript/ts7/api.js";
import { configFileAt } from "../../core/typescript/ts7/references.js";

type Switch =
  | "pretty"
  | "watch"
  | "quiet"
  | "init"
  | "showConfig"
  | "listFilesOnly"
  | "help"
  | "all"
  | "version";

/** The API parses these as well, though its types leave them out. */
export type CommandOptions = Sync.CompilerOptions &
  Partial<Record<Switch, boolean>> & { locale?: string };

export interface Invocation {
  /** Empty if source files were named instead. */
  readonly configFiles: readonly string[];
  readonly fileNames: readonly string[];
  /** An option that is set to `null` is here as undefined. */
  readonly overrides: CommandOptions;
  /** Under `-b`, the options that hold for each project, as arguments. */
  readonly build:
    { readonly options: readonly string[]; readonly stopsOnErrors: boolean } | undefined;
}

/** `idle` if tsc will write no output, and `unclear` if we cannot tell what it will do. */
export type Reading = Invocation | "idle" | "unclear";

const WITHOUT_OUTPUT = ["init", "showConfig", "listFilesOnly", "help", "all", "version"] as const;

/** The flags of `-b` that the API does not know, by their names and short names in lower case. */
const BUILD_SWITCHES: Readonly<Record<string, string>> = {
  verbose: "verbose",
  v: "verbose",
  dry: "dry",
  d: "dry",
  force: "force",
  f: "force",
  clean: "clean",
  stopbuildonerrors: "stop",
};

export const isBuild = (args: readonly string[]): boolean =>
  /^--?(?:b|build)$/i.test(args[0] ?? "");

export function readArguments(api: Sync.API, args: readonly string[]): Reading {
  if (args[0] === "--lsp" || args[0] === "--api") return "idle";
  const [switches, rest] = isBuild(args)
    ? takeBuildSwitches(args.slice(1))
    : [undefined, [...args]];
  const { options, fileNames, errors, raw } = api.parseCommandLine(rest);
  if (errors.length) return "unclear";
  const unset = Object.entries((raw ?? {}) as object).filter(([, value]) => value === null);
  const { project, ...given } = options as CommandOptions;
  const overrides = { ...given, ...Object.fromEntries(unset.map(([name]) => [name, undefined])) };
  if (WITHOUT_OUTPUT.some((name) => overrides[name]) || switches?.has("dry")) return "idle";

  if (switches) {
    const configFiles = (fileNames.length ? fileNames : [resolve(".")]).map(configFileAt);
    const isName = (arg: string): boolean =>
      fileNames.some((name) => resolve(name) === resolve(arg));
    const build = {
      options: rest.filter((arg) => !isName(arg)),
      stopsOnErrors: switches.has("stop"),
    };
    return switches.has("clean") ? "idle" : { configFiles, fileNames: [], overrides, build };
  }
  const configFile = project ? configFileAt(project) : findConfig(process.cwd());
  if (fileNames.length && !project && (!configFile || options.ignoreConfig)) {
    return { configFiles: [], fileNames, overrides, build: undefined };
  }
  const isUsable =
    !fileNames.length && configFile && statSync(configFile, { throwIfNoEntry: false })?.isFile();
  return isUsable
    ? { configFiles: [configFile], fileNames: [], overrides, build: undefined }
    : "unclear";
}

/** Returns the switches that are on, and the other arguments. */
function takeBuildSwitches(args: readonly string[]): [Set<string>, string[]] {
  const pending = args.flatMap(expandResponseFile);
  const [switches, rest] = [new Set<string>(), [] as string[]];
  for (let arg = pending.shift(); arg !== undefined; arg = pending.shift()) {
    const name = /^--?(\w+)$/.exec(arg)?.[1]!.toLowerCase() ?? "";
    if (name === "builders") pending.shift();
    else if (!Object.hasOwn(BUILD_SWITCHES, name)) rest.push(arg);
    else if (/^(?:true|false|null)$/.test(pending[0] ?? "") && pending.shift() !== "true") {
      switches.delete(BUILD_SWITCHES[name]!);
    } else switches.add(BUILD_SWITCHES[name]!);
  }
  return [switches, rest];
}

function expandResponseFile(arg: string): string[] {
  if (!arg.startsWith("@") || !existsSync(arg.slice(1))) return [arg];
  return [...readSource(arg.slice(1))!.matchAll(/"([^"]*)"|\S+/g)].map(
    ([whole, quoted]) => quoted ?? whole,
  );
}

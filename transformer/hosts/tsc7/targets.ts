/** The projects that one run of tsc compiles, and where their outputs go. */
import { dirname, join, relative } from "node:path";
import { isDeclarationName, slashes } from "../../core/files.js";
import type { Sync } from "../../core/typescript/ts7/api.js";
import { configFileAt } from "../../core/typescript/ts7/references.js";
import { readConfigChain } from "../../project/compilers/tsconfig.js";
import type { CommandOptions, Invocation } from "./arguments.js";

export interface Target {
  readonly configFile: string | undefined;
  /** The tsconfig, and those that it extends. */
  readonly configFiles: readonly string[];
  readonly plugins: unknown;
  readonly mappedExtensions: readonly string[];
  readonly rootFiles: readonly string[];
  readonly options: CommandOptions;
  readonly references: Sync.ParsedCommandLine["projectReferences"];
  /** Where tsc records what it has built, if it does. */
  readonly buildInfo: string | undefined;
}

/** Each project after those that it references. What is wrong with any of them is for tsc to report. */
export function readTargets(
  api: Sync.API,
  { configFiles, fileNames, overrides, build }: Invocation,
): Target[] {
  if (!configFiles.length) {
    const buildInfo = api.getTsBuildInfoEmitOutputFilePath(overrides);
    return [
      {
        configFile: undefined,
        configFiles,
        plugins: undefined,
        mappedExtensions: [],
        rootFiles: fileNames,
        options: overrides,
        references: undefined,
        buildInfo,
      },
    ];
  }
  const seen = new Set<string>();
  const visit = (configFile: string): Target[] => {
    if (seen.has(configFile)) return [];
    seen.add(configFile);
    let config: Sync.ParsedCommandLine;
    try {
      config = api.parseConfigFile(configFile);
    } catch {
      return [];
    }
    const {
      options: written,
      mappedExtensions,
      files,
    } = readConfigChain(configFile, !config.errors.length);
    const options = { ...config.options, ...overrides };
    const references = config.projectReferences;
    const buildInfo = api.getTsBuildInfoEmitOutputFilePath(
      build ? { ...options, incremental: true } : options,
    );
    const target = {
      configFile,
      configFiles: files,
      plugins: written?.plugins,
      mappedExtensions,
      rootFiles: config.fileNames,
      options,
      references,
      buildInfo,
    };
    const upstream = build
      ? (references ?? []).flatMap(({ path }) => visit(configFileAt(path)))
      : [];
    return config.fileNames.length ? [...upstream, target] : upstream;
  };
  return configFiles.flatMap(visit);
}

export interface OutputNames {
  readonly script: string | undefined;
  readonly declarations: string | undefined;
}

const PRESERVE_JSX = 1;

/** `sources` are the files that are emitted, whose common folder stands in for a missing root. */
export function outputNamer(
  { configFile, options }: Target,
  sources: readonly string[],
): (source: string) => OutputNames {
  const {
    outDir,
    declarationDir = outDir,
    noEmit,
    emitDeclarationOnly,
    declaration,
    composite,
    jsx,
  } = options;
  const root = options.rootDir ?? (configFile ? dirname(configFile) : commonFolder(sources));
  // tsc writes the output of a file outside the root beside that file.
  const place = (source: string, folder: string | undefined): string =>
    folder && !/^\.\.[\\/]/.test(relative(root, source))
      ? slashes(join(folder, relative(root, source)))
      : source;
  const name = (source: string): OutputNames => {
    const [extension, kind = "", isJsx] = /\.([cm])?[jt]s(x)?$/.exec(source) ?? [];
    if (!extension || noEmit || isDeclarationName(source)) {
      return { script: undefined, declarations: undefined };
    }
    const stem = source.slice(0, -extension.length);
    const script = `${place(stem, outDir)}.${kind}js${isJsx && jsx === PRESERVE_JSX ? "x" : ""}`;
    return {
      // tsc refuses to write over a source.
      script: emitDeclarationOnly || script === source ? undefined : script,
      declarations:
        declaration || composite ? `${place(stem, declarationDir)}.d.${kind}ts` : undefined,
    };
  };
  // Named now, while tsc still works: a watcher's user waits for whatever we do after it.
  const names = new Map(sources.map((source) => [source, name(source)]));
  return (source) => names.get(source) ?? name(source);
}

function commonFolder(sources: readonly string[]): string {
  let folder = dirname(sources[0] ?? ".");
  for (const source of sources) {
    while (!source.startsWith(`${folder}/`) && dirname(folder) !== folder) folder = dirname(folder);
  }
  return folder;
}

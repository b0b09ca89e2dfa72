/** TypeScript 7 keeps only the `name` of each plugin entry, so the entries are read again here. */
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, relative, resolve } from "node:path";
import { readSource, slashes } from "../../files.js";
import type { Sync } from "./api.js";

interface RawConfig {
  extends?: string | string[];
  compilerOptions?: { plugins?: unknown };
  contentMappers?: ({ extensions?: unknown } | null)[];
}

export interface ConfigChain {
  readonly plugins: unknown;
  readonly mappedExtensions: readonly string[];
  /** The tsconfig, and those that it extends. */
  readonly files: readonly string[];
}

export function readConfigChain(api: Sync.API, configFile: string): ConfigChain {
  const files: string[] = [];
  let plugins: unknown;
  let mappers: RawConfig["contentMappers"];
  // The first to be visited wins: a file before its bases, and a later base before an earlier one.
  const visit = (fileName: string | undefined): void => {
    if (!fileName || files.includes(slashes(fileName))) return;
    files.push(slashes(fileName));
    const config = (api.readConfigFile(fileName).config ?? {}) as RawConfig;
    // `null` takes a base's value away.
    if (plugins === undefined) plugins = config.compilerOptions?.plugins;
    mappers ??= config.contentMappers;
    const bases = [config.extends].flat().filter((base) => typeof base === "string");
    for (const base of bases.reverse()) {
      visit(exportedBase(api, base, fileName) ?? resolveBase(base, fileName));
    }
  };
  visit(configFile);
  const extensions = [mappers].flat().flatMap((mapper) => mapper?.extensions);
  return { plugins, mappedExtensions: extensions.filter((one) => typeof one === "string"), files };
}

/** TypeScript reads a package's `exports` with conditions of its own, such as `types`. */
function exportedBase(api: Sync.API, specifier: string, from: string): string | undefined {
  if (specifier.startsWith(".")) return undefined;
  const { options } = api.parseCommandLine(["--module", "nodenext", "--resolveJsonModule"]);
  const resolver = api.createModuleResolver(options);
  try {
    const found = resolver.resolveModuleName(specifier, dirname(from)).resolvedModule;
    return found?.resolvedFileName.endsWith(".json") ? found.resolvedFileName : undefined;
  } finally {
    resolver.dispose();
  }
}

/** One that cannot be found is left to TypeScript to report. */
function resolveBase(specifier: string, from: string): string | undefined {
  const named = tsconfigFieldOf(specifier, from);
  for (const candidate of [
    specifier,
    `${specifier}.json`,
    `${specifier}/${named ?? "tsconfig.json"}`,
  ]) {
    try {
      const found = createRequire(from).resolve(candidate);
      if (found.endsWith(".json") || resolve(dirname(from), candidate) === found) return found;
    } catch {
      continue;
    }
  }
  return undefined;
}

/** A package may name its shared settings in the `tsconfig` field of its manifest. */
function tsconfigFieldOf(name: string, from: string): string | undefined {
  try {
    return (createRequire(from)(`${name}/package.json`) as { tsconfig?: string }).tsconfig;
  } catch {
    return undefined;
  }
}

/** A project is named by its tsconfig or by the folder that holds it. */
export function configFileAt(path: string): string {
  return slashes(
    path.endsWith(".json") || !existsSync(join(path, "tsconfig.json"))
      ? path
      : join(path, "tsconfig.json"),
  );
}

/** By source, the declaration files that the referenced projects write, and those that they reference. */
export function referencedOutputs(
  api: Sync.API,
  references: readonly { path: string }[],
): Map<string, string> {
  const outputs = new Map<string, string>();
  const configFiles = new Set(references.map(({ path }) => configFileAt(path)));
  for (const configFile of configFiles) {
    if (readSource(configFile) === undefined) continue;
    const { options, fileNames, projectReferences = [] } = api.parseConfigFile(configFile);
    const { rootDir = dirname(configFile), outDir = rootDir, declarationDir = outDir } = options;
    for (const source of fileNames) {
      const output = join(declarationDir, relative(rootDir, source));
      outputs.set(source, slashes(output).replace(/\.([cm]?)[jt]sx?$/, ".d.$1ts"));
    }
    for (const { path } of projectReferences) configFiles.add(configFileAt(path));
  }
  return outputs;
}

/** The projects that a tsconfig references. */
import { existsSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { readSource, slashes } from "../../files.js";
import type { Sync } from "./api.js";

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

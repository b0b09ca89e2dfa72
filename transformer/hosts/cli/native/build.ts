/** One run over the projects that the command line names, in the order of their references. */
import { relative } from "node:path";
import type { Native, Sync } from "../../../compiler/native/api.js";
import { configFileAt, readConfigChain } from "../../../compiler/native/config.js";
import { UserError } from "../../../errors.js";
import { findEntry, readOptions } from "../../../options.js";
import type { CommandOptions, Invocation } from "./arguments.js";
import { ProjectCompiler } from "./compile.js";
import { isPretty, printErrors, printSummary } from "./report.js";
import { writeOutputs } from "./write.js";

/** tsc's exit codes. */
const EXIT = { success: 0, outputsSkipped: 1, outputsWritten: 2 } as const;

export interface BuildResult {
  readonly status: number;
  readonly errors: number;
  /** What a watcher has to look at. */
  readonly inputs: readonly string[];
  readonly configFiles: readonly string[];
}

/** What a watcher keeps from run to run, and the edits that it has seen since, if that is all. */
export interface History {
  readonly compilers: Map<string | undefined, ProjectCompiler>;
  readonly edited: readonly string[] | undefined;
}

export function build(
  native: Native,
  api: Sync.API,
  invocation: Invocation,
  history?: History,
): BuildResult {
  const { overrides, build: flags } = invocation;
  const configs = readProjects(api, invocation.configFiles);
  const isEmpty = (config: Sync.ParsedCommandLine): boolean =>
    !config.fileNames.length && !!config.projectReferences?.length && !config.errors.length;
  const targets: [string | undefined, Sync.ParsedCommandLine][] = invocation.configFiles.length
    ? [...configs].filter(([name, config]) =>
        flags ? !isEmpty(config) : name === invocation.configFiles[0],
      )
    : [
        [
          undefined,
          { fileNames: invocation.fileNames as Sync.RootedFilePath[], options: {}, errors: [] },
        ],
      ];

  const inputs: string[] = [];
  const errors: Sync.Diagnostic[] = [];
  let status: number = EXIT.success;
  for (const [configFile, parsed] of targets) {
    if (errors.length && flags?.has("stopBuildOnErrors")) break;
    if (flags?.has("verbose")) console.log(`Building project '${relative("", configFile!)}'...\n`);
    const chain = configFile ? readConfigChain(api, configFile) : undefined;
    const options: CommandOptions = { ...parsed.options, ...overrides };
    const foreign = new Set([...configs.values()].flatMap(({ fileNames }) => fileNames));
    const compiler = history?.compilers.get(configFile) ?? new ProjectCompiler(native, api);
    history?.compilers.set(configFile, compiler);
    const own = readOptions(findEntry(chain?.plugins));
    const result = compiler.compile({
      config: { ...parsed, options },
      options: own,
      foreign,
      edited: history?.edited,
    });
    if (!history) compiler.close();

    printErrors(native, api, [...result.warnings, ...result.diagnostics], options);
    if (options.listFiles) console.log(result.sourceFiles.join("\n"));
    writeOutputs(api, result, options, flags?.has("force") ?? false);

    inputs.push(...(chain?.files ?? []), ...result.sourceFiles);
    errors.push(...result.diagnostics);
    if (result.diagnostics.length) {
      status = Math.max(status, result.emitSkipped ? EXIT.outputsSkipped : EXIT.outputsWritten);
    }
  }
  if (errors.length && isPretty(overrides) && !overrides.watch) printSummary(errors);
  return { status, errors: errors.length, inputs, configFiles: [...configs.keys()] };
}

/** Each project after those that it references. */
function readProjects(
  api: Sync.API,
  configFiles: readonly string[],
): Map<string, Sync.ParsedCommandLine> {
  const done = new Map<string, Sync.ParsedCommandLine>();
  const visit = (configFile: string, path: readonly string[]): void => {
    if (done.has(configFile)) return;
    if (path.includes(configFile)) {
      const text = `Project references may not form a circular graph. Cycle detected: ${[...path, configFile].join("\n")}`;
      throw new UserError({ code: 6202, text });
    }
    let config: Sync.ParsedCommandLine;
    try {
      config = api.parseConfigFile(configFile);
    } catch {
      throw new UserError({ code: 5083, text: `Cannot read file '${configFile}'.` });
    }
    for (const { path: reference, circular } of config.projectReferences ?? []) {
      if (!circular) visit(configFileAt(reference), [...path, configFile]);
    }
    done.set(configFile, config);
  };
  for (const configFile of configFiles) visit(configFile, []);
  return done;
}

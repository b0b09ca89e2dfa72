/** The programs of a running language server, with its unsaved edits. */
import { createAnalysisCache } from "../../../core/analysis/cache.js";
import { readSource } from "../../../core/files.js";
import { findEntry, lenientOptions } from "../../../core/options.js";
import { Pipeline } from "../../../core/pipeline.js";
import { SpecifierCache } from "../../../core/typescript/specifiers.js";
import type { Native, Sync } from "../../../core/typescript/ts7/api.js";
import { ts7Compiler } from "../../../core/typescript/ts7/compiler.js";
import type { Import } from "../../../core/typescript/types.js";
import { type ConfigChain, readConfigChain } from "../../../project/compilers/tsconfig.js";
import { stampOf } from "../../../project/files/fingerprints.js";

interface Last {
  readonly snapshot: Sync.Snapshot;
  readonly pipeline: Pipeline;
  /** Its options, and the names of its files. */
  readonly shape: string;
  readonly resolved: Map<string, Import[]>;
}

export class ServerPrograms {
  readonly #cache = createAnalysisCache();
  readonly #specifiers = new SpecifierCache();
  /** By project. */
  readonly #last = new Map<string, Last>();
  /** The project that each file was last in. */
  readonly #projects = new Map<string, string>();
  readonly #configs = new Map<string, ConfigChain & { stamps: string }>();
  readonly #onDisk = new Map<string, { stamp: string | undefined; text: string | undefined }>();

  constructor(
    private readonly native: Native,
    private readonly api: Sync.API<true>,
  ) {}

  pipelineFor(fileName: string, open: readonly string[]): Pipeline | undefined {
    const api = this.api as unknown as Sync.API;
    // With a base, the trees of the files that have stayed the same are not fetched again.
    const base =
      this.#last.get(this.#projects.get(fileName) ?? "") ?? [...this.#last.values()].at(-1);
    const snapshot = this.api.getCurrentLanguageServerSnapshot(undefined, base?.snapshot);
    const [first, second] = snapshot.getProjects();
    const project = second ? snapshot.getDefaultProjectForFile(fileName) : first;
    if (!project) return void release(snapshot);
    const { program, configFileName, id } = project;
    this.#projects.set(fileName, id);
    const edited = new Set(open.map((name) => program.getCanonicalFileName(name)));
    // Asking the server for a text brings its whole tree.
    const read = (name: string): string | undefined =>
      edited.has(program.getCanonicalFileName(name))
        ? program.getSourceFile(name)?.text
        : this.#read(name);
    const plugins = configFileName?.endsWith(".json") ? this.#pluginsOf(configFileName) : undefined;
    const options = lenientOptions(findEntry(plugins));
    const resolved = new Map<string, Import[]>();
    const compiler = ts7Compiler(this.native, api, {
      program,
      read,
      specifiers: this.#specifiers,
      resolved,
    });
    const files = compiler.files();
    const shape = JSON.stringify([
      options,
      program.getCompilerOptions(),
      files.map(({ key }) => key),
    ]);

    const last = this.#last.get(id);
    const before = last?.shape === shape ? last.pipeline.compiler.files() : [];
    const unchanged = before.filter(({ text }, at) => text === files[at]!.text);
    if (unchanged.length === files.length) {
      release(snapshot);
      return last?.pipeline;
    }
    for (const { fileName: name } of unchanged) {
      if (last!.resolved.has(name)) resolved.set(name, last!.resolved.get(name)!);
    }
    const pipeline = new Pipeline(compiler, options, this.#cache);
    this.#last.set(id, { snapshot, pipeline, shape, resolved });
    if (last) release(last.snapshot);
    return pipeline;
  }

  #pluginsOf(configFile: string): unknown {
    const stampsOf = ({ files }: ConfigChain): string => files.map(stampOf).join();
    let found = this.#configs.get(configFile);
    if (!found || found.stamps !== stampsOf(found)) {
      const chain = readConfigChain(configFile);
      this.#configs.set(configFile, (found = { ...chain, stamps: stampsOf(chain) }));
    }
    return found.options?.plugins;
  }

  #read(fileName: string): string | undefined {
    const stamp = stampOf(fileName);
    let found = this.#onDisk.get(fileName);
    if (!found || found.stamp !== stamp) {
      this.#onDisk.set(fileName, (found = { stamp, text: readSource(fileName) }));
    }
    return found.text;
  }
}

/** Once the editor has its answer. */
function release(snapshot: Sync.Snapshot): void {
  setImmediate(() => snapshot.dispose());
}

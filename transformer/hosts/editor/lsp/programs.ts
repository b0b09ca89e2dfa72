/** The programs of a running language server, with its unsaved edits. */
import { createAnalysisCache } from "../../../analysis/cache.js";
import { SpecifierCache } from "../../../compiler/specifiers.js";
import { readSource } from "../../../compiler/text.js";
import type { Native, Sync } from "../../../compiler/ts7/api.js";
import { ts7Compiler } from "../../../compiler/ts7/compiler.js";
import { readConfigChain } from "../../../compiler/ts7/config.js";
import type { Import } from "../../../compiler/types.js";
import { findEntry, lenientOptions } from "../../../options.js";
import { Pipeline } from "../../../pipeline.js";
import { stampOf } from "../../../service/stamps.js";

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
  readonly #onDisk = new Map<string, { stamp: string | undefined; text: string | undefined }>();

  constructor(
    private readonly native: Native,
    private readonly api: Sync.API<true>,
  ) {}

  pipelineFor(fileName: string, open: readonly string[]): Pipeline | undefined {
    const api = this.api as unknown as Sync.API;
    const snapshot = this.api.getCurrentLanguageServerSnapshot();
    const project = snapshot.getDefaultProjectForFile(fileName);
    if (!project) return void snapshot.dispose();
    const { program, configFileName, id } = project;
    const edited = new Set(open.map((name) => program.getCanonicalFileName(name)));
    // Asking the server for a text brings its whole tree.
    const read = (name: string): string | undefined =>
      edited.has(program.getCanonicalFileName(name))
        ? program.getSourceFile(name)?.text
        : this.#read(name);
    const plugins = configFileName?.endsWith(".json")
      ? readConfigChain(api, configFileName).plugins
      : undefined;
    const options = lenientOptions(findEntry(plugins));
    const shape = JSON.stringify([
      options,
      program.getCompilerOptions(),
      program.getSourceFileNames(),
    ]);

    const last = this.#last.get(id);
    const isAlike = last?.shape === shape;
    const changed = isAlike
      ? last.pipeline.compiler.files().filter((file) => file.text !== (read(file.fileName) ?? ""))
      : [];
    if (isAlike && !changed.length) {
      snapshot.dispose();
      return last.pipeline;
    }
    const resolved = new Map(isAlike ? last.resolved : []);
    for (const file of changed) resolved.delete(file.fileName);
    const compiler = ts7Compiler(this.native, api, {
      program,
      read,
      specifiers: this.#specifiers,
      resolved,
    });
    const pipeline = new Pipeline(compiler, options, this.#cache);
    this.#last.set(id, { snapshot, pipeline, shape, resolved });
    // Only now, so that the two have shared the trees of the files that stayed the same.
    last?.snapshot.dispose();
    return pipeline;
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

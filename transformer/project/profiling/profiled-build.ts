/** A build that `lazyval startup` has started, to see inside a bundle. The plugin instruments it, and leaves a record. */
import { randomUUID } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { isDeclarationName, isInProject } from "../../core/files.js";
import { type Bundle, moduleOf } from "../bundles/bundle.js";
import { instrumented } from "./instrument.js";
import { Outline } from "./outline.js";
import { PROBE } from "./probe-calls.js";

export interface BuildRequest {
  /** The project's folder, and the one for records. */
  readonly root: string;
  readonly folder: string;
}

export interface BundledImport {
  readonly from: string;
  /** A module of the bundle, or the specifier of an external one. */
  readonly to: string;
  readonly specifier: string;
  /** False for `import()`, and for a `require` that the bundler tells from an import. */
  readonly isStatic: boolean;
  readonly isExternal: boolean;
}

export interface BundleRecord {
  /** Where the output goes. */
  readonly folders: readonly string[];
  readonly entries: readonly string[];
  readonly imports: readonly BundledImport[];
  /** The project's modules, as the bundler would have got them. */
  readonly texts: Readonly<Record<string, string>>;
}

export class ProfiledBuild {
  readonly texts: Record<string, string> = {};
  readonly #request: BuildRequest;

  constructor(
    path: string,
    private readonly bundle: Bundle,
  ) {
    this.#request = JSON.parse(readFileSync(path, "utf8")) as BuildRequest;
  }

  instrument(id: string, text: string): string {
    const { fileName, query, isOnDisk } = moduleOf(id);
    if (!isOnDisk || isDeclarationName(fileName) || text.includes(PROBE)) return text;
    if (query || !isInProject(this.#request.root, fileName)) {
      return instrumented(fileName + query, text);
    }
    const { syntax, parse } = this.bundle.ownerOf(fileName).pipeline.compiler;
    this.texts[fileName] = text;
    return instrumented(fileName, text, new Outline(syntax, parse(fileName, text)));
  }

  record(part: Partial<BundleRecord>): void {
    const record = JSON.stringify({ texts: this.texts, ...part });
    writeFileSync(`${this.#request.folder}/${randomUUID()}.record`, record);
  }
}

/** Writes the side files of lazy imports along with an emit. */
import { dirname } from "node:path";
import type ts from "typescript";
import { isJavaScriptName } from "../../core/files.js";
import type { Overrides, Pipeline } from "../../core/pipeline.js";
import { writeData } from "../../core/typescript/ts5/internals.js";
import { sideFileCheck } from "../lazy-imports/side-file-check.js";
import { withSideFiles, writeFolder } from "../lazy-imports/side-file-output.js";
import { eagerNotice } from "../reports/notices.js";

export class SideFileWriter {
  /** Of the emit that is under way: whether its caller leaves it to write by itself. */
  emitsToDisk: boolean | undefined;
  readonly #check = sideFileCheck();
  readonly #inMemory = eagerNotice("A tool that takes TypeScript's output file by file");

  constructor(private readonly isCommand: boolean) {}

  allows({ outDir }: ts.CompilerOptions): Overrides["takesSideFiles"] {
    return ({ fileName }) => {
      if (this.isCommand || this.emitsToDisk) return this.#check(outDir ?? dirname(fileName));
      if (this.emitsToDisk === false) this.#inMemory();
      return false;
    };
  }

  wrap(
    write: ts.WriteFileCallback,
    { outDir }: ts.CompilerOptions,
    pipeline: () => Pipeline,
  ): ts.WriteFileCallback {
    return (...args) => {
      const [fileName, emitted, , onError, sources, data] = args;
      const isToDisk = this.isCommand || this.emitsToDisk;
      if (!isToDisk || sources?.length !== 1 || !isJavaScriptName(fileName)) return write(...args);
      const imports = pipeline().lazyImportsOf(sources[0]!.fileName);
      const { text, folder } = withSideFiles(fileName, emitted, imports, outDir);
      // First, since a watcher of the output may start the program at once.
      writeFolder(folder, (name, code) => write(name, code, false, onError));
      const extra = writeData(data);
      if (extra.sourceMapUrlPos !== undefined) {
        extra.sourceMapUrlPos += text.length - emitted.length;
      }
      write(...(args.with(1, text) as typeof args));
    };
  }
}

/** What has been emitted so far, for tools that would not know to emit a file again when a tag elsewhere changes. */
import type ts from "typescript";
import type { Pipeline } from "../../core/pipeline.js";

export class EmitLog {
  readonly #plans = new Map<string, string>();
  /** How many emits of programs that we are attached to are under way. */
  depth = 0;

  note(pipeline: Pipeline, file: ts.SourceFile): void {
    this.#plans.set(file.fileName, pipeline.fingerprint(pipeline.compiler.keyOf(file)));
  }

  /** The emitted files that would now be lowered differently. Each is given once. */
  takeStale(program: ts.Program, pipeline: () => Pipeline): ts.SourceFile[] {
    return [...this.#plans].flatMap(([name, plan]) => {
      const file = program.getSourceFile(name);
      return file &&
        pipeline().fingerprint(pipeline().compiler.keyOf(file)) !== plan &&
        this.#plans.delete(name)
        ? [file]
        : [];
    });
  }
}

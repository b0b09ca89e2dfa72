/**
 * What is said once a build is over: the tags that save nothing, and the rows of `loggers` that missed,
 * which the projects of one build may share. These are notes and not warnings, so `strict` lets them pass.
 */
import { relative } from "node:path";
import { findDeadTags } from "../../core/analysis/dead-tags.js";
import { PRESETS } from "../../core/features/loggers/presets.js";
import type { LoggerUse } from "../../core/features/loggers/unmatched.js";
import type { Pipeline } from "../../core/pipeline.js";
import type { Node, SourceFile } from "../../core/typescript/types.js";

export class Notes {
  readonly #projects = new Set<unknown>();
  readonly #uses: LoggerUse[] = [];
  readonly #undone = new Set<string>();
  readonly #deadTags = new Map<string, string>();
  #isListening = false;

  /** Takes the place of what an earlier build found in the file. */
  addFile(pipeline: Pipeline, file: SourceFile): void {
    const { syntax } = pipeline.compiler;
    const placeOf = (node: Node): { line: number; character: number } =>
      file.getLineAndCharacterOfPosition(syntax.spanOf(node).start);
    const texts = findDeadTags(syntax, pipeline.plan(file)).map(({ name, declaration, read }) => {
      const { line, character } = placeOf(declaration);
      const place = `${relative("", file.fileName)}(${line + 1},${character + 1})`;
      return `lazyval: note: ${place}: @lazy saves nothing on '${name}', which line ${placeOf(read).line + 1} reads while the module loads.\n`;
    });
    this.#deadTags.set(file.fileName, texts.join(""));
    if (texts.length) this.#printAtExit();
  }

  /** Looks at the first program of each project. */
  add(project: unknown, { analysis, options }: Pipeline): void {
    if (!analysis.hasLoggers || this.#projects.has(project)) return;
    this.#printAtExit();
    this.#projects.add(project);
    this.#uses.push(...analysis.loggerUse());
    for (const { name } of options.loggers) {
      if (!analysis.loggerRows.includes(name)) this.#undone.add(name);
    }
  }

  /** A bundler may come upon files that the first program did not have. */
  addUse(row: string): void {
    if (!this.#isUsed(row)) this.#uses.push({ row, isUsed: true });
  }

  #printAtExit(): void {
    if (!this.#isListening) process.once("exit", () => process.stderr.write(this.#text()));
    this.#isListening = true;
  }

  #isUsed(row: string): boolean {
    return this.#uses.some((use) => use.row === row && use.isUsed);
  }

  #text(): string {
    const notes = [...new Set(this.#uses.map(({ row }) => row))].map((row) => {
      if (this.#undone.has(row)) {
        return `lazyval: note: the logger "${row}" skips no call, since a format of this project may change a record's level.\n`;
      }
      const { likely } = this.#uses.find((use) => use.row === row && use.likely) ?? {};
      if (this.#isUsed(row) && !likely) return "";
      const finding = this.#isUsed(row) ? "misses most calls" : "matches no call";
      return `lazyval: note: the logger "${row}" ${finding} in this build. ${adviceFor(row, likely)}\n`;
    });
    return [...this.#deadTags.values(), ...notes].join("");
  }
}

function adviceFor(row: string, likely: LoggerUse["likely"]): string {
  if (!likely) return "Calls are found by the type that declares their method.";
  const { type, from, calls } = likely;
  const keys = `"from": ${JSON.stringify(from)}, "types": ["${type}"]`;
  const found = `${calls} ${calls === 1 ? "call goes" : "calls go"} through the type '${type}'.`;
  return Object.hasOwn(PRESETS, row)
    ? `${found} If it stands for that logger, add { ${keys}, "like": "${row}" }.`
    : `${found} If that is the one, write ${keys}.`;
}

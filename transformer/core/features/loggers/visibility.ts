/** Which files may call which of the configured loggers. */
import { cached } from "../../collections.js";
import { isDeclarationName, isInPackage } from "../../files.js";
import type { ImportGraph } from "../../prefilter/import-graph.js";
import { mayMention } from "../../prefilter/name-search.js";
import type { Compiler } from "../../typescript/types.js";
import { type Logger, methodsOf } from "./logger.js";

export interface VisibleLogger {
  readonly logger: Logger;
  /** The keys of the files that declare it. */
  readonly declaringFiles: ReadonlySet<string>;
}

export class LoggerVisibility {
  readonly #found = new Map<Logger, VisibleLogger & { dependents: ReadonlySet<string> }>();
  #inForce: readonly Logger[] | undefined;

  constructor(
    private readonly compiler: Compiler,
    private readonly graph: ImportGraph,
    readonly loggers: readonly Logger[],
  ) {}

  /** Without the rows that a source of the program may undo. */
  get inForce(): readonly Logger[] {
    return (this.#inForce ??= this.loggers.filter(
      ({ isUndoneBy }) =>
        !isUndoneBy ||
        !this.compiler
          .files()
          .some(({ fileName, text }) => !isDeclarationName(fileName) && isUndoneBy(text)),
    ));
  }

  seenBy(key: string): VisibleLogger[] {
    const { text = "", fileName = "" } = (this.loggers.length && this.compiler.find(key)) || {};
    if (!text || /\.(?:d\.[cm]?ts|json)$/.test(fileName)) return [];
    return this.inForce
      .filter((logger) => !methodsOf(logger).length || mayMention(text, methodsOf(logger)))
      .map((logger) => cached(this.#found, logger, () => this.#find(logger)))
      .filter(({ dependents }) => dependents.has(key));
  }

  #find(logger: Logger): VisibleLogger & { dependents: ReadonlySet<string> } {
    const { types, madeBy } = logger;
    const files = this.compiler.files();
    const declaringFiles = files
      .filter(({ fileName, text }) => isFrom(logger, fileName) && mayMention(text, types))
      .map(({ key }) => key);
    const makers = madeBy
      ? files
          .filter(({ fileName, text }) => !isInPackage(fileName) && text.includes(madeBy))
          .map(({ key }) => key)
      : declaringFiles;
    return {
      logger,
      declaringFiles: new Set(declaringFiles),
      dependents: this.graph.dependentsOf(declaringFiles.length ? makers : []),
    };
  }
}

/** Whether a row's `from` names this file, or its package. */
export function isFrom({ from }: Logger, path: string): boolean {
  const packages = [from, `@types/${from.replace(/^@(.*)\//, "$1__")}`];
  return (
    path.endsWith(`/${from.replace(/^(?:\.\.?\/)+/, "")}`) ||
    packages.some((name) => path.includes(`/node_modules/${name}/`))
  );
}

/** Which files may call which of the configured loggers. */
import { cached } from "../../collections.js";
import { isInPackage } from "../../compiler/text.js";
import type { Compiler } from "../../compiler/types.js";
import { type Logger, methodsOf } from "../../loggers/rows.js";
import type { ImportGraph } from "../graph/imports.js";
import { mayMention } from "./mentions.js";

export interface SeenLogger {
  readonly logger: Logger;
  /** The keys of the files that declare it. */
  readonly homes: ReadonlySet<string>;
}

export class LoggerSight {
  readonly #found = new Map<Logger, SeenLogger & { seers: ReadonlySet<string> }>();

  constructor(
    private readonly compiler: Compiler,
    private readonly graph: ImportGraph,
    readonly loggers: readonly Logger[],
  ) {}

  seenBy(key: string): SeenLogger[] {
    const { text = "", fileName = "" } = (this.loggers.length && this.compiler.find(key)) || {};
    if (!text || /\.(?:d\.[cm]?ts|json)$/.test(fileName)) return [];
    return this.loggers
      .filter((logger) => !methodsOf(logger).length || mayMention(text, methodsOf(logger)))
      .map((logger) => cached(this.#found, logger, () => this.#find(logger)))
      .filter(({ seers }) => seers.has(key));
  }

  #find(logger: Logger): SeenLogger & { seers: ReadonlySet<string> } {
    const { types, madeBy } = logger;
    const files = this.compiler.files();
    const homes = files
      .filter(({ fileName, text }) => isFrom(logger, fileName) && mayMention(text, types))
      .map(({ key }) => key);
    const makers = madeBy
      ? files
          .filter(({ fileName, text }) => !isInPackage(fileName) && text.includes(madeBy))
          .map(({ key }) => key)
      : homes;
    return {
      logger,
      homes: new Set(homes),
      seers: this.graph.dependentsOf(homes.length ? makers : []),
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

/** Which files may call which of the configured loggers. */
import { cached } from "../../collections.js";
import { isInPackage } from "../../compiler/text.js";
import type { Compiler } from "../../compiler/types.js";
import type { Logger } from "../../loggers.js";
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
      .filter(({ methods }) => !methods.length || mayMention(text, methods))
      .map((logger) => cached(this.#found, logger, () => this.#find(logger)))
      .filter(({ seers }) => seers.has(key));
  }

  #find(logger: Logger): SeenLogger & { seers: ReadonlySet<string> } {
    const { from, types, madeBy } = logger;
    const files = this.compiler.files();
    const folders = [from, `@types/${from.replace(/^@(.*)\//, "$1__")}`].map(
      (name) => `/node_modules/${name}/`,
    );
    const isHome = (path: string): boolean =>
      path.endsWith(`/${from.replace(/^(?:\.\.?\/)+/, "")}`) ||
      folders.some((folder) => path.includes(folder));
    const homes = files
      .filter(({ fileName, text }) => isHome(fileName) && mayMention(text, types))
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

/** One entry of the `loggers` option, be it a preset or a row. */
import type { Level, LevelTest } from "./level-tests.js";

export interface Logger {
  /** For messages: a preset's name, or the types of a row. */
  readonly name: string;
  /** The package that declares the logger's type, or the end of the path of a file that does. */
  readonly from: string;
  /** The classes or interfaces that declare its methods. */
  readonly types: readonly string[];
  /** The level of each method. Empty if the logger is itself what is called. */
  readonly levels: Readonly<Record<string, Level>>;
  readonly test: LevelTest;
  /** Where its test comes from, for a row. A preset's is known to be there. */
  readonly testFrom?: "test" | "like";
  /** For types that every file can see, a word that any file which makes such a logger holds. */
  readonly madeBy?: string;
  /** Whether a source with this text may make the test wrong. Then no call is skipped. */
  readonly isUndoneBy?: ((text: string) => boolean) | undefined;
}

export const methodsOf = ({ levels }: Logger): string[] => Object.keys(levels);

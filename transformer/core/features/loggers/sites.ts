/** Calls of the loggers that the `loggers` option names. */
import type ts from "typescript";
import type { Node } from "../../typescript/types.js";
import type { Level, LevelTest } from "./level-tests.js";

declare module "../plan.js" {
  interface Sites {
    readonly loggerCalls: readonly LoggerCall[];
  }
}

/** A call of a logger, which is skipped while its level is off. */
export interface LoggerCall {
  readonly node: ts.CallExpression;
  /** The receiver of the method, or the callee itself. */
  readonly logger: Node;
  /** `logger` is an ordinary name, which can be written twice. */
  readonly isRepeatable: boolean;
  /** The name of the preset or row that it matches. */
  readonly row: string;
  readonly level: Level;
  readonly test: LevelTest;
}

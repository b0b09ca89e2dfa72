import type { SourceFile, TypeProblem } from "../typescript/types.js";
import type { Context } from "./context.js";
import type { Plan } from "./plan.js";

/** What a warning works with: a file that has been planned, and a way to the others. */
export interface WarningContext extends Context {
  readonly plan: Plan;
  contextOf(file: SourceFile): WarningContext;
  /** TypeScript's errors that a tag makes us drop. Asking checks the whole file. */
  droppedErrors(): readonly TypeProblem[];
}

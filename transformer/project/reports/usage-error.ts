import { UserError } from "../../core/diagnostics/problems.js";

/** A reason why a command cannot do what it was asked. It has no error number. */
export class UsageError extends UserError {
  constructor(reason: string) {
    super({ code: 0, text: reason }, `lazyval: ${reason}`);
  }
}

/** An entry of the table, filled in and given a place. */
import { type ErrorName, ERRORS } from "./messages.js";

export interface Message {
  readonly code: number;
  readonly text: string;
}

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** An error or a warning at a place in a source file. */
export interface Problem extends Message, Span {
  readonly isWarning: boolean;
  /** What was filled in, and after that whatever a quick fix needs. */
  readonly details?: readonly string[];
}

export function message(name: ErrorName, ...details: string[]): Message {
  const { code, text } = ERRORS[name];
  const filled = text.replace(/\{(\d)\}/g, (_, at: string) => details[+at] ?? "");
  return { code, text: `lazyval: ${filled} (docs/errors.md#${code})` };
}

export function problem({ start, end }: Span, name: ErrorName, ...details: string[]): Problem {
  return { start, end, ...message(name, ...details), details, isWarning: ERRORS[name].isWarning };
}

/** A mistake of the user's that stops a host. Any other exception is a bug of ours. */
export class UserError extends Error {
  /** `formatted` is for a reason that has a position. */
  constructor(
    readonly reason: Message,
    formatted = `error TS${reason.code}: ${reason.text}`,
  ) {
    super(formatted);
    this.stack = formatted;
    Object.defineProperty(this, "reason", { enumerable: false });
  }

  static of(name: ErrorName, ...details: string[]): UserError {
    return new UserError(message(name, ...details));
  }
}

/** `needsTs6` is for a host that cannot use TypeScript 7. */
export function badCompiler(cause: string, needsTs6 = false): UserError {
  const wanted = needsTs6
    ? "typescript@6"
    : "typescript@6 (with ts-patch@4), typescript@5.5 to 5.9 (with ts-patch@3), or typescript@7.1 or later (without ts-patch)";
  return UserError.of("badCompiler", cause, wanted);
}

/** Runs a step of the compiler on a file, and reports a crash in it as our bug. */
export function guarded<Result>(fileName: string, step: () => Result): Result {
  try {
    return step();
  } catch (error) {
    if (error instanceof UserError) throw error;
    const [what, where] = String((error as Error | undefined)?.stack ?? error).split(
      /\n\s+(?=at )/,
    );
    throw UserError.of("internalError", fileName, where ? `${what} (${where})` : what!);
  }
}

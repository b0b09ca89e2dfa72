/** What `doctor` can say of a command. */

/** Something to put right. */
export interface Finding {
  readonly file: string;
  readonly cause: string;
  readonly fix: string;
  /** The sources would be compiled all the same. */
  readonly isAdvice?: boolean;
  /** The next install cures it. */
  readonly isPending?: boolean;
  /** Makes the fix in the draft. Only where the edit is fully understood. */
  readonly mend?: (() => void) | undefined;
}

/** From the worst to the most harmless. An idle command neither runs nor compiles the sources. */
const STATUSES = ["ignoring", "unknown", "covered", "idle"] as const;

export interface Verdict {
  readonly status: (typeof STATUSES)[number];
  /** What covers the command, or why that is not known. */
  readonly reasons: readonly string[];
  readonly findings: readonly Finding[];
}

export const IDLE: Verdict = { status: "idle", reasons: [], findings: [] };

export function covered(by: string): Verdict {
  return { status: "covered", reasons: [by], findings: [] };
}

export function unknown(why: string): Verdict {
  return { status: "unknown", reasons: [why], findings: [] };
}

export function ignoring(...findings: Finding[]): Verdict {
  return { status: "ignoring", reasons: [], findings };
}

/** The verdict on doing all of several things. */
export function worstOf(verdicts: readonly Verdict[]): Verdict {
  const status = STATUSES.find((one) => verdicts.some((it) => it.status === one)) ?? "idle";
  const reasons = verdicts.flatMap((it) => (it.status === status ? it.reasons : []));
  return {
    status,
    reasons: [...new Set(reasons)],
    findings: distinct(verdicts.flatMap(({ findings }) => findings)),
  };
}

export function distinct(findings: readonly Finding[]): Finding[] {
  // Of two that say the same, the error counts.
  const errors = new Set(findings.filter(({ isAdvice }) => !isAdvice).map(keyOf));
  const kept = findings.filter((one) => !one.isAdvice || !errors.has(keyOf(one)));
  return [...new Map(kept.map((one) => [keyOf(one), one])).values()];
}

function keyOf({ file, cause, fix }: Finding): string {
  return [file, cause, fix].join("\n");
}

export function describe({ file, cause, fix, isAdvice }: Finding): string {
  return `${file}: ${isAdvice ? "advice" : "error"}: ${cause}\n  ${fix}\n`;
}

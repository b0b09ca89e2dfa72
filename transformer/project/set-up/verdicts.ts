/** What `doctor` can say of a command. */
import { append } from "../../core/collections.js";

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

/** From the worst to the most harmless. A refusing command stops at a tag, and an idle one takes no source. */
const STATUSES = ["ignoring", "refusing", "unknown", "settled", "covered", "idle"] as const;

export interface Verdict {
  readonly status: (typeof STATUSES)[number];
  /** What covers the command, or why that is not known. */
  readonly reasons: readonly string[];
  readonly findings: readonly Finding[];
}

export const IDLE: Verdict = { status: "idle", reasons: [], findings: [] };

/** The user has listed the script in the tsconfig entry. */
export const SETTLED: Verdict = { ...IDLE, status: "settled" };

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

/** Findings that differ only in their file or their script are said once. */
export function describe(findings: readonly Finding[]): string[] {
  const SCRIPT = /(?<=^The script )"[^]*?"(?= )/;
  const groups = new Map<string, Finding[]>();
  for (const one of findings) {
    append(groups, [one.isAdvice, one.cause.replace(SCRIPT, ""), one.fix].join(), one);
  }
  const listed = (names: readonly string[]): string => [...new Set(names)].join(", ");
  return [...groups.values()].map((all) => {
    const { cause, fix, isAdvice } = all[0]!;
    const others = all.flatMap((one) => (one.cause === cause ? [] : SCRIPT.exec(one.cause)![0]));
    const rest = others.length ? ` The same goes for ${listed(others)}.` : "";
    return `${listed(all.map(({ file }) => file))}: ${isAdvice ? "advice" : "error"}: ${cause}${rest}\n  ${fix.replaceAll("\n", "\n    ")}\n`;
  });
}

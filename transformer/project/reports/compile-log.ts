/** How hosts tell `lazyval doctor -- COMMAND` what they have compiled. */
import { appendFileSync } from "node:fs";
import { originOf } from "../sessions/virtual-files.js";

/** The variable in which `doctor` names its log. */
export const EVIDENCE = "LAZYVAL_EVIDENCE";

/** One line of the log. */
export type Evidence =
  | {
      readonly kind: "compiled";
      readonly fileName: string;
      readonly host: string;
      readonly isLowered: boolean;
      readonly pid: number;
    }
  | {
      readonly kind: "ran";
      readonly fileName: string;
      /** The process, and those that started it. */
      readonly pids: readonly number[];
    };

export function isObserved(): boolean {
  return !!process.env[EVIDENCE];
}

export function record(evidence: Evidence, log = process.env[EVIDENCE]): void {
  try {
    if (log) appendFileSync(log, `${JSON.stringify(evidence)}\n`);
  } catch {
    // A daemon may outlive `doctor`, and with it the log's folder.
  }
}

export function recordCompiled(host: string, fileName: string, isLowered: boolean): void {
  if (!isObserved()) return;
  record({ kind: "compiled", fileName: originOf(fileName), host, isLowered, pid: process.pid });
}

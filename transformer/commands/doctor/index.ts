/** `lazyval doctor` */
import { Draft } from "../../project/set-up/draft.js";
import { checkOf, examine, packagesHere, type Report } from "../../project/set-up/examine.js";
import { describe, distinct, type Verdict } from "../../project/set-up/verdicts.js";
import { misuse, parseOptions, splitCommand } from "../usage.js";
import { observed } from "./observed.js";
import { checkRuntime } from "./runtime.js";
import { describeSurvey, survey } from "./survey.js";

export function doctor(args: string[]): number | Promise<number> {
  const [own, command] = splitCommand(args);
  const isJson = !!parseOptions("doctor", own, { json: { type: "boolean" } }).values.json;
  if (command?.length === 0) throw misuse("doctor", "no command follows '--'.");
  return command ? observed(command, isJson) : readScripts(isJson);
}

function readScripts(isJson: boolean): number {
  const draft = new Draft();
  const reports = packagesHere(draft).map((folder) => examine(draft, folder));
  const found = survey(".", true);
  const findings = distinct([
    ...reports.flatMap((report) => [...report.findings, ...checkRuntime(report, found)]),
    ...[...found.wrongLoggers].map((text) => {
      const [cause = "", fix = ""] = text.split(/(?<=\.) (.*)/s);
      return { file: "tsconfig.json", cause, fix };
    }),
  ]);
  const ok = findings.every(({ isAdvice }) => isAdvice);
  if (isJson) {
    const scripts = reports.flatMap((report) =>
      [...report.scripts].map(([name, verdict]) => ({
        package: report.pack.folder,
        name,
        ...verdict,
        ...(verdict.status === "unknown" && { check: checkOf(report.pack, name) }),
      })),
    );
    const { tags, loggers, failures } = found;
    console.log(JSON.stringify({ ok, scripts, findings, tags, loggers, failures }, null, 2));
    return ok ? 0 : 1;
  }
  const lines = [
    ...reports.flatMap(describeScripts),
    ...describe(findings),
    ...describeSurvey(found),
  ];
  if (findings.some(({ mend }) => mend)) {
    lines.push(`'${reports[0]!.pack.exec("lazyval init")}' makes the edits that it safely can.`);
  }
  if (
    findings.some(
      ({ isAdvice, mend, cause }) => !isAdvice && !mend && cause.startsWith("The script"),
    )
  ) {
    lines.push(
      `If such a script runs no source that has a tag, list it under "settled" in lazyval's entry in tsconfig.json.`,
    );
  }
  console.log([...lines, ...(ok ? ["The build and the tests compile the tags."] : [])].join("\n"));
  return ok ? 0 : 1;
}

function describeScripts(report: Report): string[] {
  const scripts = [...report.scripts].filter(([, { status }]) => status !== "idle");
  const idle = [...report.scripts]
    .filter(([, { status }]) => status === "idle")
    .map(([name]) => name);
  const width = Math.max(...scripts.map(([name]) => name.length));
  const answer = (name: string, { status, reasons, findings }: Verdict): string => {
    if (status === "covered") return `covered by ${reasons.join(" and ")}`;
    if (status === "settled") return "settled, as the tsconfig entry says";
    if (status === "unknown") {
      return `not known: ${reasons.join("; ")}\n${" ".repeat(width + 6)}Run: ${checkOf(report.pack, name)}`;
    }
    const files = new Set(findings.filter(({ isAdvice }) => !isAdvice).map(({ file }) => file));
    return `${status === "refusing" ? "stops at a tag" : "ignores tags"}: see ${[...files].join(" and ")} below`;
  };
  const lines = scripts.map(
    ([name, verdict]) => `  ${name.padEnd(width)}  ${answer(name, verdict)}`,
  );
  if (idle.length) lines.push(`  These run no sources: ${idle.join(", ")}`);
  return lines.length ? [`Scripts of ${report.pack.file}`, ...lines, ""] : [];
}

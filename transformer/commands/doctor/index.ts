/** `lazyval doctor` */
import { Draft } from "../../project/set-up/draft.js";
import { examine, packagesHere, type Report } from "../../project/set-up/examine.js";
import { describe, distinct, type Verdict } from "../../project/set-up/verdicts.js";
import { misuse, parseOptions, splitCommand } from "../usage.js";
import { quoted } from "../words.js";
import { observed } from "./observed.js";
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
  const findings = distinct(reports.flatMap((report) => report.findings));
  const ok = findings.every(({ isAdvice }) => isAdvice);
  const found = survey(".", true);
  if (isJson) {
    const scripts = reports.flatMap((report) =>
      [...report.scripts].map(([name, verdict]) => ({
        package: report.pack.folder,
        name,
        ...verdict,
        ...(verdict.status === "unknown" && { check: checkOf(report, name) }),
      })),
    );
    const { tags, loggers, failures } = found;
    console.log(JSON.stringify({ ok, scripts, findings, tags, loggers, failures }, null, 2));
    return ok ? 0 : 1;
  }
  const lines = [
    ...reports.flatMap(describeScripts),
    ...findings.map(describe),
    ...describeSurvey(found),
  ];
  if (findings.some(({ mend }) => mend)) {
    lines.push(`'${reports[0]!.pack.exec("lazyval init")}' makes the edits that it safely can.`);
  }
  console.log([...lines, ...(ok ? ["No script was found to ignore tags."] : [])].join("\n"));
  return ok ? 0 : 1;
}

/** The command that settles what is not known. */
function checkOf({ pack }: Report, script: string): string {
  const check = pack.exec(`lazyval doctor -- ${pack.manager} run ${quoted(script)}`);
  return pack.folder === "." ? check : `cd ${quoted(pack.folder)} && ${check}`;
}

function describeScripts(report: Report): string[] {
  const scripts = [...report.scripts].filter(([, { status }]) => status !== "idle");
  const idle = [...report.scripts]
    .filter(([, { status }]) => status === "idle")
    .map(([name]) => name);
  const width = Math.max(...scripts.map(([name]) => name.length));
  const answer = (name: string, { status, reasons, findings }: Verdict): string => {
    if (status === "covered") return `covered by ${reasons.join(" and ")}`;
    if (status === "unknown") {
      return `not known: ${reasons.join("; ")}\n${" ".repeat(width + 6)}Run: ${checkOf(report, name)}`;
    }
    const files = new Set(findings.filter(({ isAdvice }) => !isAdvice).map(({ file }) => file));
    return `ignores tags: see ${[...files].join(" and ")} below`;
  };
  const lines = scripts.map(
    ([name, verdict]) => `  ${name.padEnd(width)}  ${answer(name, verdict)}`,
  );
  if (idle.length) lines.push(`  These run no sources: ${idle.join(", ")}`);
  return lines.length ? [`Scripts of ${report.pack.file}`, ...lines, ""] : [];
}

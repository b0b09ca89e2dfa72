/** `lazyval doctor` and `lazyval init`. */
import { writeFileSync } from "node:fs";
import { createTwoFilesPatch } from "diff";
import { checkBuildScripts, checkBundlers, checkTsupDeclarations } from "./bundlers.js";
import { checkEntry, checkVersions } from "./compiler.js";
import { type Check, Draft, type Finding } from "./draft.js";
import { checkAngular, checkBun, checkDeno, checkNest } from "./frameworks.js";
import { checkJest } from "./jest.js";
import { checkMocha, checkRunners, checkTsc } from "./scripts.js";

const CHECKS: readonly Check[] = [
  checkVersions,
  checkEntry,
  checkTsc,
  checkRunners,
  checkMocha,
  checkJest,
  checkBundlers,
  checkBuildScripts,
  checkTsupDeclarations,
  checkNest,
  checkAngular,
  checkBun,
  checkDeno,
];

function examine(draft: Draft): Finding[] {
  return CHECKS.flatMap((check) =>
    draft.read("package.json") !== undefined || check === checkDeno ? check(draft) : [],
  );
}

function print(findings: readonly Finding[]): void {
  for (const { file, cause, fix, isAdvice } of findings) {
    console.log(`${file}: ${isAdvice ? "advice" : "error"}: ${cause}\n  ${fix}\n`);
  }
}

function open(args: readonly string[], usage: string): Draft | undefined {
  const draft = new Draft();
  if (args.length) {
    console.error(`lazyval: '${args[0]}' is not an option.\nUsage: lazyval ${usage}`);
  } else if (draft.list(/^(?:package\.json|deno\.jsonc?)$/).length) return draft;
  else {
    console.error(
      "lazyval: there is no package.json here. Run this in the folder of your package.",
    );
  }
  return undefined;
}

export function doctor(args: readonly string[]): number {
  const draft = open(args, "doctor");
  if (!draft) return 1;
  const findings = examine(draft);
  print(findings);
  if (findings.some(({ mend }) => mend)) {
    console.log("'lazyval init' makes the edits that it safely can.");
  }
  if (findings.some(({ isAdvice }) => !isAdvice)) return 1;
  console.log("No tool was found that would ignore tags.");
  return 0;
}

export function init(args: readonly string[]): number {
  const isDry = args.includes("--dry-run");
  const draft = open(
    args.filter((arg) => arg !== "--dry-run"),
    "init [--dry-run]",
  );
  if (!draft) return 1;
  // Check by check, so that each sees the edits of those before it.
  for (const check of draft.read("package.json") === undefined ? [] : CHECKS) {
    for (const { mend } of check(draft)) mend?.();
  }
  const left = examine(draft);
  for (const [name, { before, after }] of draft.changes) {
    if (isDry) {
      process.stdout.write(
        createTwoFilesPatch(name, name, before, after).replace(/^Index.*\n|^=+\n/gm, ""),
      );
    } else {
      writeFileSync(name, after);
      console.log(`${before ? "Changed" : "Created"} ${name}`);
    }
  }
  if (!draft.changes.size) console.log("Nothing was changed.");
  if (left.length) console.log("\nLeft for you to do:\n");
  print(left);
  return 0;
}

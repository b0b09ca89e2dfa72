/** `lazyval init` */
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { createTwoFilesPatch } from "diff";
import { replaceFile } from "../../project/files/replace-file.js";
import { Draft } from "../../project/set-up/draft.js";
import { examine, packagesHere } from "../../project/set-up/examine.js";
import { describe, distinct } from "../../project/set-up/verdicts.js";
import { parseOptions } from "../usage.js";
import { setUpEditor } from "./editor.js";
import { prepareFormatting } from "./format.js";
import { type Change, movedTags } from "./move-tags.js";

/** More than any package needs. It ends the loop if an edit should ever fail to cure its finding. */
const MOST_EDITS = 500;

export function init(args: string[]): number {
  const isDry = parseOptions("init", args, { "dry-run": { type: "boolean" } }).values["dry-run"];
  const draft = new Draft();
  const folders = packagesHere(draft);
  for (const folder of folders) {
    for (let edits = 0; mendOne(draft, folder); edits++) {
      if (edits > MOST_EDITS) {
        throw new Error(`lazyval: the edits to ${folder} do not come to an end`);
      }
    }
  }
  const reports = folders.map((folder) => examine(draft, folder));
  const forEditor = setUpEditor(
    draft,
    reports.map(({ pack }) => pack),
  );
  const make = ([name, { before, after, bytes }]: [string, Change]): void => {
    if (isDry) {
      process.stdout.write(
        createTwoFilesPatch(name, name, before, after).replace(/^Index.*\n|^=+\n/gm, ""),
      );
    } else {
      mkdirSync(dirname(name), { recursive: true });
      replaceFile(name, bytes ?? after);
      console.log(`${before ? "Changed" : "Created"} ${name}`);
    }
  };
  const format = isDry ? undefined : prepareFormatting(draft, reports[0]!.pack);
  [...draft.changes].forEach(make);
  format?.();
  // After the configs are written, since one of them may be a source too.
  const moved = movedTags();
  moved.forEach(make);
  if (!draft.changes.size && !moved.length) console.log("Nothing was changed.");
  const left = distinct(reports.flatMap(({ findings }) => findings));
  for (const [heading, isAdvice] of [
    ["Left for you to do", false],
    ["If you like", true],
  ] as const) {
    const some = describe(left.filter((one) => !!one.isAdvice === isAdvice));
    if (some.length) console.log([`\n${heading}:\n`, ...some].join("\n"));
  }
  const unknown = reports.flatMap(({ scripts }) =>
    [...scripts].flatMap(([name, { status }]) => (status === "unknown" ? `"${name}"` : [])),
  );
  if (unknown.length) {
    const doctor = reports[0]!.pack.exec("lazyval doctor");
    console.log(
      `lazyval cannot see into ${[...new Set(unknown)].join(", ")}. '${doctor}' says why.`,
    );
  }
  if (forEditor) console.log(forEditor);
  return 0;
}

/** An edit goes by positions in the text as it was examined, so each needs an examination of its own. */
function mendOne(draft: Draft, folder: string): boolean {
  const { revision } = draft;
  return examine(draft, folder).findings.some(({ mend }) => {
    mend?.();
    return draft.revision !== revision;
  });
}

/** `lazyval doctor -- COMMAND`: what the evidence of a run shows. */
import { existsSync, realpathSync } from "node:fs";
import { isAbsolute } from "node:path";
import { cached } from "../../core/collections.js";
import { UserError } from "../../core/diagnostics/problems.js";
import type { Evidence } from "../../project/reports/compile-log.js";
import { Command } from "../../project/set-up/command.js";
import { Draft, pathOf } from "../../project/set-up/draft.js";
import { verdictOn } from "../../project/set-up/examine.js";
import { Package } from "../../project/set-up/packages.js";
import { commandsOf } from "../../project/set-up/scripts.js";
import { describe, type Finding } from "../../project/set-up/verdicts.js";
import { count, quoted } from "../../project/reports/words.js";
import { runObserved } from "./run.js";
import { describeSurvey, survey } from "./survey.js";

const MOST_LISTED = 20;

interface Outcome {
  /** The files that need lowering. */
  readonly files: readonly string[];
  /** Those of them that each host compiled. */
  readonly hosts: Readonly<Record<string, readonly string[]>>;
  readonly notCompiled: readonly string[];
  readonly ranUncompiled: readonly string[];
}

export async function observed(command: readonly string[], isJson: boolean): Promise<number> {
  const { failure, evidence } = await runObserved(command, isJson);
  const pack = Package.around(new Draft());
  const found = survey(pack.folder, false);
  const outcome = weigh(found.files, evidence);
  const { files, hosts, notCompiled, ranUncompiled } = outcome;
  const lists = Object.values(hosts);
  const isNothing = files.length ? lists.every((list) => !list.length) : !lists.length;
  const errors = [
    failure && `The command ${failure}.`,
    isNothing &&
      "lazyval compiled nothing, so this command ignores tags or does not read the sources.",
    ranUncompiled.length > 0 &&
      `Node ran ${count(ranUncompiled.length, "source")} with the tags ignored.`,
  ].filter((error) => typeof error === "string");
  const findings = isNothing || ranUncompiled.length ? fixesFor(command, pack) : [];

  if (isJson) {
    const { tags, loggers, failures } = found;
    console.log(
      JSON.stringify(
        { ok: !errors.length, errors, ...outcome, tags, loggers, failures, findings },
        null,
        2,
      ),
    );
  } else {
    const needing = `${count(files.length, "file")} that need${files.length === 1 ? "s" : ""} lowering`;
    const lines = [
      ...describeSurvey(found),
      ...Object.entries(hosts).map(
        ([host, list]) => `${host} compiled ${list.length} of the ${needing}.`,
      ),
      ...listed("No host compiled", notCompiled),
      ...listed("These ran uncompiled", ranUncompiled),
      ...errors.map((error) => `error: ${error}`),
      ...describe(findings).map((text) => `\n${text}`),
    ];
    console.log(`\n${lines.join("\n")}`);
  }
  return errors.length ? 1 : 0;
}

function weigh(surveyed: readonly string[], evidence: readonly Evidence[]): Outcome {
  const names = new Map<string, string>();
  const nameOf = (path: string): string =>
    cached(names, path, () => pathOf(existsSync(path) ? realpathSync(path) : path));
  const compiled = evidence.filter((one) => one.kind === "compiled");
  const lowered = compiled.filter(({ isLowered }) => isLowered).map(({ fileName }) => fileName);
  const needed = new Set([...surveyed, ...lowered].map(nameOf));
  const hosts = new Map<string, Set<string>>();
  const compilers = new Map<string, Set<number>>();
  for (const { host, fileName, pid } of compiled) {
    const own = cached(hosts, host, () => new Set<string>());
    if (needed.has(nameOf(fileName))) own.add(nameOf(fileName));
    cached(compilers, nameOf(fileName), () => new Set<number>()).add(pid);
  }
  // What one process has compiled, another may still run as it is.
  const uncompiled = evidence.filter(
    (one) =>
      one.kind === "ran" &&
      isAbsolute(one.fileName) &&
      needed.has(nameOf(one.fileName)) &&
      !one.pids.some((pid) => compilers.get(nameOf(one.fileName))?.has(pid)),
  );
  const files = [...needed].sort();
  return {
    files,
    hosts: Object.fromEntries([...hosts].map(([host, own]) => [host, [...own].sort()])),
    notCompiled: files.filter((name) => !compilers.has(name)),
    ranUncompiled: [...new Set(uncompiled.map(({ fileName }) => nameOf(fileName)))].sort(),
  };
}

/** What reading the command and its configs has to say. */
function fixesFor(words: readonly string[], pack: Package): readonly Finding[] {
  const line = words.length === 1 ? words[0]! : words.map(quoted).join(" ");
  // A package manager runs a script in the package's folder, and anything else runs here.
  const isScript = commandsOf(pack, line).some((one) => one instanceof Command && one.script);
  const there = isScript ? line : `cd ${quoted(process.cwd())} && ${line}`;
  try {
    return verdictOn(commandsOf(pack, there)).findings.filter(({ isAdvice }) => !isAdvice);
  } catch (error) {
    if (error instanceof UserError) return [];
    throw error;
  }
}

function listed(heading: string, names: readonly string[]): string[] {
  const more = names.length - MOST_LISTED;
  const shown = [
    ...names.slice(0, MOST_LISTED),
    ...(more > 0 ? [`and ${more} more, which --json lists`] : []),
  ];
  return names.length ? [`${heading}:`, ...shown.map((name) => `  ${name}`)] : [];
}

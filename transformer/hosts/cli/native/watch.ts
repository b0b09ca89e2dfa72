/** `--watch`: tsc does the watching, and its status lines tell us when a rebuild starts and ends. */
import { dirname, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { stampOf } from "../../../service/stamps.js";
import { Companion } from "./companion.js";
import { Interrupted, runAgain } from "./once.js";
import { editTranscript, readTranscript, STATUS, uncoloured } from "./report.js";
import { type Command, conclude, mustWait } from "./round.js";
import { startStock } from "./stock.js";
import { readTargets } from "./targets.js";

export async function watch(command: Command, args: readonly string[]): Promise<number> {
  const { installation, native, api, guard, invocation, style } = command;
  const known = new Map<string | undefined, Companion>();
  const manifests = new Map<Companion, string>();
  let companions: Companion[] = [];
  const current = new Set<Companion>();

  function readProjects(): void {
    companions = readTargets(api, invocation).map((target) => {
      const companion =
        known.get(target.configFile) ?? new Companion(native, api, target, command.loggerNotes);
      known.set(target.configFile, Object.assign(companion, { target }));
      return companion;
    });
  }

  /** If no source has been edited, then what woke tsc is a change in what imports resolve to. */
  function analyze(companion: Companion, isAnyEdited: boolean): void {
    const stamps = manifestStamps(companion.target.configFile ?? "./tsconfig.json");
    const isSame = isAnyEdited && manifests.get(companion) === stamps;
    manifests.set(companion, stamps);
    companion.analyze(isSame ? companion.last.findEdits() : undefined);
    current.add(companion);
  }

  readProjects();
  const protect = (): ReturnType<typeof guard.protect> =>
    guard.protect(companions.flatMap(({ allOutputs }) => allOutputs));
  let before = await protect();
  const child = startStock(installation, args, "pipe");
  guard.follow(child);
  const exit = new Promise<number | null>((done) => child.on("close", done));

  let output = "";
  let isAnyEdited = false;
  const print = (text: string): unknown => style.isQuiet || process.stdout.write(text);
  for await (const line of createInterface(child.stdout!)) {
    const message = STATUS.test(uncoloured(line))
      ? uncoloured(line).replace(STATUS, "")
      : undefined;
    if (message === undefined) {
      output += output || line ? `${line}\n` : "";
    } else if (!endsRound(message, invocation.overrides.locale)) {
      print(`${line}\n${style.isPretty || message.endsWith("...") ? "\n" : ""}`);
      if (current.size) continue;
      readProjects();
      isAnyEdited = companions.some((companion) => companion.last.findEdits()?.length);
      for (const companion of companions) {
        if (!mustWait(command, companion)) analyze(companion, isAnyEdited);
      }
    } else {
      const transcript = readTranscript(output, style.isPretty);
      const verdict = conclude(command, companions, transcript, before, (companion) => {
        // tsc may have read a file that was saved after we did.
        if (!current.has(companion) || companion.isStale()) analyze(companion, isAnyEdited);
      });
      let result = editTranscript(native, api, transcript, verdict, style);
      if (verdict.wasHeldBack && (invocation.build || !result.errors)) {
        result = await runAgain(
          command,
          args,
          companions.map(({ target }) => target),
        );
        guard.follow(child);
      }
      before = await protect();
      process.stdout.write(result.text);
      print(
        `${line.replace(/Found \d+ errors?/, `Found ${result.errors} error${result.errors === 1 ? "" : "s"}`)}\n\n`,
      );
      output = "";
      current.clear();
    }
  }
  // It ends by itself only if it could not start to watch.
  process.stdout.write(output);
  const status = await exit;
  if (status === null) throw new Interrupted();
  return status;
}

/** In any language, the lines that start a round end in an ellipsis. */
function endsRound(message: string, locale: string | undefined): boolean {
  return locale && !/^en\b/i.test(locale)
    ? !/(?:\.\.\.|…)$/.test(message)
    : message.endsWith("Watching for file changes.");
}

/** Those of the manifests that decide how a project's files are read. */
function manifestStamps(configFile: string): string {
  const stamps: (string | undefined)[] = [];
  for (
    let folder = dirname(resolve(configFile)), last = "";
    folder !== last;
    last = folder, folder = dirname(folder)
  ) {
    stamps.push(stampOf(join(folder, "package.json")), stampOf(join(folder, "node_modules")));
  }
  return stamps.join();
}

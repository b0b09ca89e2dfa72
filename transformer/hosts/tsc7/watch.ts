/** `--watch`: tsc does the watching, and its status lines tell us when a rebuild starts and ends. */
import { dirname } from "node:path";
import { createInterface } from "node:readline";
import { stripVTControlCharacters } from "node:util";
import { up } from "empathic/walk";
import { stampOf } from "../../project/files/fingerprints.js";
import { Interrupted, runAgain } from "./once.js";
import { ProjectBuilder } from "./project-builder.js";
import { type Command, conclude, mustWait } from "./round.js";
import { startStock } from "./stock.js";
import { readTargets } from "./targets.js";
import { editTscOutput, readTscOutput, STATUS } from "./tsc-output.js";

export async function watch(command: Command, args: readonly string[]): Promise<number> {
  const { installation, native, api, guard, invocation, style } = command;
  const known = new Map<string | undefined, ProjectBuilder>();
  const manifests = new Map<ProjectBuilder, string>();
  let builders: ProjectBuilder[] = [];
  const current = new Set<ProjectBuilder>();

  function readProjects(): void {
    builders = readTargets(api, invocation).map((target) => {
      const builder =
        known.get(target.configFile) ?? new ProjectBuilder(native, api, target, command.notes);
      known.set(target.configFile, Object.assign(builder, { target }));
      return builder;
    });
  }

  /** If no source has been edited, then what woke tsc is a change in what imports resolve to. */
  function analyze(builder: ProjectBuilder, isAnyEdited: boolean): void {
    const stamps = manifestStamps(builder.target.configFile ?? "./tsconfig.json");
    const isSame = isAnyEdited && manifests.get(builder) === stamps;
    manifests.set(builder, stamps);
    builder.analyze(isSame ? builder.last.findEdits() : undefined);
    current.add(builder);
  }

  readProjects();
  const protect = (): ReturnType<typeof guard.protect> =>
    guard.protect(builders.flatMap(({ allOutputs }) => allOutputs));
  let before = await protect();
  const child = startStock(installation, args, "pipe");
  guard.follow(child);
  const exit = new Promise<number | null>((done) => child.on("close", done));

  let output = "";
  let isAnyEdited = false;
  const print = (text: string): unknown => style.isQuiet || process.stdout.write(text);
  for await (const line of createInterface(child.stdout!)) {
    const plain = stripVTControlCharacters(line);
    const message = STATUS.test(plain) ? plain.replace(STATUS, "") : undefined;
    if (message === undefined) {
      output += output || line ? `${line}\n` : "";
    } else if (!endsRound(message, invocation.overrides.locale)) {
      print(`${line}\n${style.isPretty || message.endsWith("...") ? "\n" : ""}`);
      if (current.size) continue;
      readProjects();
      isAnyEdited = builders.some((builder) => builder.last.findEdits()?.length);
      for (const builder of builders) {
        if (!mustWait(command, builder)) analyze(builder, isAnyEdited);
      }
    } else {
      const tscOutput = readTscOutput(output, style.isPretty);
      const corrections = conclude(command, builders, tscOutput, before, (builder) => {
        // tsc may have read a file that was saved after we did.
        if (!current.has(builder) || builder.isStale()) analyze(builder, isAnyEdited);
      });
      let result = editTscOutput(native, api, tscOutput, corrections, style);
      if (corrections.wasHeldBack && (invocation.build || !result.errors)) {
        result = await runAgain(
          command,
          args,
          builders.map(({ target }) => target),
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
  const paths = up(dirname(configFile)).flatMap((folder) => [
    `${folder}/package.json`,
    `${folder}/node_modules`,
  ]);
  return paths.map(stampOf).join();
}

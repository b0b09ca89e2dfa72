/** One run of tsc, with our analysis beside it. */
import { Companion } from "./companion.js";
import { editTranscript, errorsIn, readTranscript } from "./report.js";
import { type Command, conclude, hasErrors, mustWait } from "./round.js";
import { finish, startStock } from "./stock.js";
import { readTargets, type Target } from "./targets.js";

/** tsc's exit codes. */
const EXIT = { success: 0, outputsSkipped: 1, outputsWritten: 2 } as const;

export interface Result {
  readonly text: string;
  readonly errors: number;
  readonly status: number;
}

export class Interrupted extends Error {}

export async function runOnce(
  command: Command,
  args: readonly string[],
  targets: readonly Target[] = readTargets(command.api, command.invocation),
): Promise<Result> {
  const { installation, native, api, guard, invocation, style } = command;
  const companions = targets.map(
    (target) => new Companion(native, api, target, command.loggerNotes),
  );
  const analyzed = new Set<Companion>();
  const analyze = (companion: Companion): void => {
    if (!analyzed.has(companion)) companion.analyze();
    analyzed.add(companion);
  };
  const before = await guard.protect(companions.flatMap(({ outputs }) => outputs));

  // tsc knows nothing of our errors, and has to be told that they forbid output.
  const careful = invocation.build
    ? []
    : companions.filter(({ target }) => target.options.noEmitOnError);
  careful.forEach(analyze);
  const isForbidden = careful.some((companion) => hasErrors(command, companion));
  const child = startStock(installation, isForbidden ? [...args, "--noEmit"] : args, "pipe");
  guard.follow(child);
  const finished = finish(child);
  for (const companion of companions) {
    if (!mustWait(command, companion) && !companion.last.mayHold()) analyze(companion);
  }
  await guard.protectSince(
    new Map(companions.flatMap(({ outputs }) => outputs).map((name) => [name, before.get(name)])),
  );
  const { output, status } = await finished;
  if (status === undefined) throw new Interrupted();

  const transcript = readTranscript(output, style.isPretty);
  const verdict = conclude(command, companions, transcript, before, (companion) => {
    if (!companion.isUpToDate()) analyze(companion);
  });
  for (const companion of companions) companion.close();
  const { text, errors } = editTranscript(native, api, transcript, verdict, style);
  if (verdict.wasHeldBack && (invocation.build || !errors)) return runAgain(command, args, targets);
  if (!errors) return { text, errors, status: errorsIn(transcript).length ? EXIT.success : status };
  return {
    text,
    errors,
    status: isForbidden ? EXIT.outputsSkipped : status || EXIT.outputsWritten,
  };
}

/** Gets the output that tsc held back. `-b` has no flag for that, so its projects are compiled one by one. */
export async function runAgain(
  command: Command,
  args: readonly string[],
  targets: readonly Target[],
): Promise<Result> {
  const { build } = command.invocation;
  if (!build) {
    const released = targets.map((target) => ({
      ...target,
      options: { ...target.options, noEmitOnError: false },
    }));
    return runOnce(command, [...args, "--watch", "false", "--noEmitOnError", "false"], released);
  }
  const single = { ...command, invocation: { ...command.invocation, build: undefined } };
  const total = { text: "", errors: 0, status: 0 };
  for (const target of targets) {
    const flags = [
      "--watch",
      "false",
      "--quiet",
      "false",
      "--pretty",
      String(command.style.isPretty),
    ];
    const { text, errors, status } = await runOnce(
      single,
      ["-p", target.configFile!, ...build.options, ...flags],
      [target],
    );
    Object.assign(total, {
      text: total.text + text,
      errors: total.errors + errors,
      status: Math.max(total.status, status),
    });
    if (errors && build.stopsOnErrors) break;
  }
  return total;
}

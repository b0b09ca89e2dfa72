/** One run of tsc, with our analysis beside it. */
import { ProjectBuilder } from "./project-builder.js";
import { type Command, conclude, hasErrors, mustWait } from "./round.js";
import { finish, startStock } from "./stock.js";
import { readTargets, type Target } from "./targets.js";
import { editTscOutput, errorsIn, readTscOutput } from "./tsc-output.js";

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
  const builders = targets.map((target) => new ProjectBuilder(native, api, target, command.notes));
  const analyzed = new Set<ProjectBuilder>();
  const analyze = (builder: ProjectBuilder): void => {
    if (!analyzed.has(builder)) builder.analyze();
    analyzed.add(builder);
  };
  const before = await guard.protect(builders.flatMap(({ outputs }) => outputs));

  // tsc knows nothing of our errors, and has to be told that they forbid output.
  const careful = invocation.build
    ? []
    : builders.filter(({ target }) => target.options.noEmitOnError);
  careful.forEach(analyze);
  const isForbidden = careful.some((builder) => hasErrors(command, builder));
  const child = startStock(installation, isForbidden ? [...args, "--noEmit"] : args, "pipe");
  guard.follow(child);
  const finished = finish(child);
  for (const builder of builders) {
    if (!mustWait(command, builder) && !builder.last.hasSameInputs) analyze(builder);
  }
  await guard.protectSince(
    new Map(builders.flatMap(({ outputs }) => outputs).map((name) => [name, before.get(name)])),
  );
  const { output, status } = await finished;
  if (status === undefined) throw new Interrupted();

  const tscOutput = readTscOutput(output, style.isPretty);
  const corrections = conclude(command, builders, tscOutput, before, (builder) => {
    if (!builder.isUpToDate()) analyze(builder);
  });
  for (const builder of builders) builder.close();
  const { text, errors } = editTscOutput(native, api, tscOutput, corrections, style);
  if (corrections.wasHeldBack && (invocation.build || !errors)) {
    return runAgain(command, args, targets);
  }
  if (!errors) return { text, errors, status: errorsIn(tscOutput).length ? EXIT.success : status };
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

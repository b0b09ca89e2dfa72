/** `lazyval startup` */
import { realpathSync } from "node:fs";
import { slashes } from "../../core/files.js";
import { Workspace } from "../../project/sessions/workspace.js";
import { Draft } from "../../project/set-up/draft.js";
import { Package } from "../../project/set-up/packages.js";
import { misuse, parseOptions, splitCommand } from "../usage.js";
import { type Allowance, ALLOWANCES, readAllowances } from "./allowances.js";
import { checkAllowance, checkLazyImports } from "./check.js";
import {
  type Command,
  commandFromLine,
  commandFromWords,
  programsOf,
  usualCommands,
} from "./commands.js";
import { improve } from "./improve.js";
import { observe, type Subject } from "./observe.js";
import { Failure, Runner } from "./runner.js";
import type { Trace } from "./trace.js";

const OPTIONS = {
  command: { type: "string", short: "c", multiple: true },
  write: { type: "boolean" },
  check: { type: "boolean" },
  json: { type: "boolean" },
  trace: { type: "string" },
  build: { type: "string" },
  until: { type: "string" },
  timeout: { type: "string" },
} as const;

export async function startup(args: string[]): Promise<number> {
  const [own, words = []] = splitCommand(args);
  const options = parseOptions("startup", own, OPTIONS).values;
  const seconds = options.timeout === undefined ? undefined : Number(options.timeout);
  if (options.write && options.check) {
    throw misuse("startup", "--write and --check do not go together.");
  }
  if (seconds !== undefined && !(seconds > 0 && seconds < 1e6)) {
    throw misuse("startup", "--timeout takes a number of seconds.");
  }
  const pack = Package.around(new Draft());
  const programs = programsOf(pack);
  const allowances = readAllowances();
  const given = [
    ...(options.command ?? []).map((line) => commandFromLine(line, programs)),
    ...(words.length ? [commandFromWords(words, programs)] : []),
  ];
  if (given.some(({ name }) => !name || (options.write && /[\r\n]/.test(name)))) {
    throw misuse("startup", "a command has to be one line that is not empty.");
  }
  const listed = new Map(
    [...allowances].map(([line, allowance]) => [commandFromLine(line, programs), allowance]),
  );
  const named = given.length ? given : [...listed.keys()];
  const commands = named.length ? named : usualCommands(pack, programs);
  if (!commands.length) {
    throw misuse("startup", "package.json has no \"bin\", so give a command after '--'.");
  }

  const isBuiltByScript = options.build !== undefined || pack.scripts.has("build");
  const build = isBuiltByScript
    ? [options.build ?? `${pack.manager} run build`]
    : [process.execPath, require.resolve("../../cli.js")];
  const runner = new Runner(slashes(realpathSync(pack.folder)), { until: options.until, seconds });
  const workspace = new Workspace({});
  try {
    // Otherwise an edit that was not built yet would be put down to the tags.
    if (options.write && (isBuiltByScript || !(await runsSources(runner, commands[0]!)))) {
      await runner.build(build, "before any tag is added");
    }
    const subject = {
      runner,
      workspace,
      build,
      isFresh: !!options.write,
      traces: await traceEach(runner, commands, !named.length),
    };
    if (options.check) return await check(subject, listed, !!options.json);
    await improve(subject, pack, allowances, options);
    return 0;
  } finally {
    workspace.close();
    runner.close();
  }
}

async function runsSources(runner: Runner, command: Command): Promise<boolean> {
  const { traces } = await runner.run(command, "graph");
  return traces.some(({ texts = {} }) =>
    Object.keys(texts).some((module) => /\.[cm]?tsx?$/.test(module)),
  );
}

/** A program need not have both `--version` and `--help`, so one that `isGuess` may refuse its arguments. */
async function traceEach(
  runner: Runner,
  commands: readonly Command[],
  isGuess: boolean,
): Promise<Map<Command, Trace>> {
  const traces = new Map<Command, Trace>();
  for (const command of commands) {
    try {
      traces.set(command, await runner.trace(command, "graph"));
    } catch (error) {
      const isLastHope = command === commands.at(-1) && !traces.size;
      if (!isGuess || isLastHope || !(error instanceof Failure) || error.isCrash) throw error;
      console.error(`'${command.name}' fails, and is left out.\n`);
    }
  }
  return traces;
}

async function check(
  subject: Subject,
  listed: ReadonlyMap<Command, Allowance>,
  isJson: boolean,
): Promise<number> {
  const commands = await observe(subject, (project, observations) =>
    observations.map((observation) => {
      const { name, line } = observation.command;
      const [, allowance] = [...listed].find(([other]) => other.line === line) ?? [];
      const breaches = allowance
        ? checkAllowance(project, observation, allowance)
        : checkLazyImports(project, observation);
      return { command: name, isListed: !!allowance, breaches };
    }),
  );
  const ok = commands.every(({ breaches }) => !breaches.length);
  const lines = commands.flatMap(({ command, isListed, breaches }) =>
    breaches.length
      ? breaches.map(({ message, chain }) => [message, ...chain].join("\n  "))
      : `'${command}' loads ${isListed ? `no more than ${ALLOWANCES} allows` : "nothing that is behind a lazy import"}.`,
  );
  if (commands.some(({ isListed, breaches }) => isListed && breaches.length)) {
    lines.push("Run 'lazyval startup --write'. It puts off what can wait, and allows the rest.");
  }
  console.log(isJson ? JSON.stringify({ ok, commands }, null, 2) : lines.join("\n\n"));
  return ok ? 0 : 1;
}

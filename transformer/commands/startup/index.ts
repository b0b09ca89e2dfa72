/** `lazyval startup` */
import { realpathSync, writeFileSync } from "node:fs";
import { slashes } from "../../core/files.js";
import { UsageError } from "../../project/reports/usage-error.js";
import { Workspace } from "../../project/sessions/workspace.js";
import { Draft, pathOf } from "../../project/set-up/draft.js";
import { Package } from "../../project/set-up/packages.js";
import { misuse, parseOptions, splitCommand } from "../usage.js";
import { count, quoted } from "../words.js";
import { advise } from "./advise.js";
import { check } from "./check.js";
import { Project } from "./project.js";
import { format, reportOn, traceEvents } from "./report.js";
import { Runner } from "./runner.js";
import { build, write } from "./write.js";

const OPTIONS = {
  write: { type: "boolean" },
  check: { type: "boolean" },
  json: { type: "boolean" },
  trace: { type: "string" },
  build: { type: "string" },
  until: { type: "string" },
  timeout: { type: "string" },
} as const;

type Options = ReturnType<typeof parseOptions<typeof OPTIONS>>["values"];

export async function startup(args: string[]): Promise<number> {
  const [own, command = []] = splitCommand(args);
  const options = parseOptions("startup", own, OPTIONS).values;
  const seconds = options.timeout === undefined ? undefined : Number(options.timeout);
  if (!command.length) throw misuse("startup", "give a command after '--'.");
  if (options.write && options.check) {
    throw misuse("startup", "--write and --check do not go together.");
  }
  if (seconds !== undefined && !(seconds > 0 && seconds < 1e6)) {
    throw misuse("startup", "--timeout takes a number of seconds.");
  }
  const pack = Package.around(new Draft());
  const runner = new Runner(command, slashes(realpathSync(pack.folder)), {
    until: options.until,
    seconds,
  });
  const workspace = new Workspace({});
  try {
    return options.check
      ? await runCheck(runner, workspace, !!options.json)
      : await runAdvice(runner, workspace, pack, options);
  } finally {
    workspace.close();
    runner.close();
  }
}

async function runCheck(runner: Runner, workspace: Workspace, isJson: boolean): Promise<number> {
  const trace = await runner.trace("graph");
  const { imports, breaches } = check(new Project(workspace, runner.root, trace));
  const { status = 0 } = trace;
  // A command that stops early would load nothing, and so pass.
  const ok = !breaches.length && status === 0;
  const lines = [
    ...breaches.map(({ file, line, specifier, chain }) =>
      [
        `${file}:${line}: error: "${specifier}" is imported lazily, and the command loads it.`,
        ...chain,
      ].join("\n  "),
    ),
    ...(status ? [`error: The command exited with ${status}.\n${trace.stderr.trim()}`] : []),
    ...(ok
      ? [`The command loads nothing behind the project's ${count(imports, "lazy import")}.`]
      : []),
  ];
  console.log(
    isJson ? JSON.stringify({ ok, status, imports, breaches }, null, 2) : lines.join("\n\n"),
  );
  return ok ? 0 : 1;
}

async function runAdvice(
  runner: Runner,
  workspace: Workspace,
  pack: Package,
  options: Options,
): Promise<number> {
  const say = (text: string): void => void (options.json || console.log(text));
  let trace = await runner.trace("graph");
  const runsSources = Object.keys(trace.texts).some((module) => /\.[cm]?tsx?$/.test(module));
  const usual = pack.scripts.has("build")
    ? `${pack.manager} run build`
    : `${quoted(process.execPath)} ${quoted(require.resolve("../../cli.js"))}`;
  const buildLine = options.build ?? (runsSources ? undefined : usual);
  if (options.write && buildLine) {
    // Otherwise an edit that was not built yet would be put down to the tags.
    await build(runner, buildLine, "before any tag is added");
    trace = await runner.trace("graph");
  }
  if (trace.status) say(`The command exited with ${trace.status}.\n${trace.stderr.trim()}\n`);
  const project = new Project(workspace, runner.root, trace);
  const advice = await advise(runner, project);
  await runner.heed();
  const report = reportOn(project, advice);
  say(format(report));
  if (options.trace) {
    try {
      writeFileSync(options.trace, JSON.stringify(traceEvents(project, advice)));
    } catch (error) {
      throw new UsageError(`${options.trace} cannot be written: ${(error as Error).message}.`);
    }
  }
  const places = advice.groups.flatMap(({ tags }) => tags.flatMap((tag) => tag.places));
  const timings =
    options.write && places.length ? await write(runner, project, places, buildLine) : undefined;
  if (timings) {
    const { before, after } = timings;
    const change = (key: "time" | "cpu"): string =>
      `${before[key].toFixed(0)} ms before, ${after[key].toFixed(0)} ms after (${(after[key] / before[key]).toFixed(2)}×)`;
    const files = [...new Set(places.map(({ fileName }) => pathOf(fileName)))];
    const tests = [...pack.scripts.keys()].filter((name) =>
      /^test(?!.*(?:watch|dev|debug|cov))/.test(name),
    );
    const named = (tests.includes("test") ? ["test"] : tests).map(
      (name) => `${pack.manager} run ${quoted(name)}`,
    );
    say(
      `\nAdded ${count(places.length, "tag")} to ${count(files.length, "file")}. The exit code and the output are the same.\n`,
    );
    if (trace.status !== undefined || options.until) say(`  Time      ${change("time")}`);
    say(`  CPU time  ${change("cpu")}\n`);
    say(
      `Only this command was tried. Now run ${named.length ? `the tests: ${named.join(" && ")}` : `what tests ${files.join(", ")}`}`,
    );
  } else if (places.length) say("\nWith --write, it adds these tags and measures the gain.");
  if (options.json) console.log(JSON.stringify({ ...report, ...timings }, null, 2));
  return 0;
}

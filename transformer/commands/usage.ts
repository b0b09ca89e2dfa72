/** The help of the `lazyval` command, and its answers to a command line that is wrong. */
import { existsSync } from "node:fs";
import { parseArgs, type ParseArgsConfig } from "node:util";
import { UsageError } from "../project/reports/usage-error.js";
import { nearest } from "../project/spelling.js";
import { VERSION } from "../project/version.js";

const SUBCOMMANDS = {
  init: {
    usage: "init [--dry-run]",
    summary: "Set up the package or workspace in this folder.",
    details: `It edits the scripts and configs that it fully understands, and prints the edit for the rest.
It writes VS Code's settings, and runs the project's formatter on the files that it has changed.

  --dry-run    Show the edits as a diff, and write nothing.`,
  },
  doctor: {
    usage: "doctor [--json] [-- COMMAND...]",
    summary: "Tell whether the tags are compiled.",
    details: `Alone, it reads each script and its configs, and lists it as covered, ignoring tags, or not known.
It fails if one ignores tags, if a build or test script is not known, or if the output needs a runtime that
is no dependency. A script that is listed under "settled" in the tsconfig entry is excused.

With a command, it runs that and reports which files lazyval compiled. It fails if the command fails,
if nothing was compiled, or if Node ran a source uncompiled.

  --json    Print the report as JSON. The command's own output then goes to stderr.

Example: lazyval doctor -- npm test`,
  },
  startup: {
    usage: "startup [--write | --check] [OPTIONS] [-- COMMAND...]",
    summary: "Find the tags that make a program start faster.",
    details: `It runs each command several times, on Node 22.15 or later, and lists the imports and constants that can wait.
By default the commands are those in lazyval-startup.txt, or else the package's "bin" with --version and with --help.

  -c, --command LINE   A command to look at. Give it once for each. It may start with the name of a "bin".
  --write              Add those tags, rebuild, and time each command before and after. The tags stay only
                       if the output is the same and the gain is clear. Keep lazyval-startup.txt up to date.
  --check              Fail if a command loads something heavy that lazyval-startup.txt does not allow, or
                       without that file, a module behind a @lazy import. It times nothing.
  --build COMMAND      How to build. By default the "build" script, or else lazyval.
  --until TEXT         For a command that does not end: start-up is over once it prints this.
  --timeout SECONDS    The same, after a time.
  --json               Print the report as JSON.
  --trace FILE         Write a trace that Perfetto and Chrome open.

Example: lazyval startup --write -c "mycli --help" -c "mycli status"`,
  },
  expand: {
    usage: "expand FILE [--diff] [-p TSCONFIG]",
    summary: "Print the lowered TypeScript of one file.",
    details: `  --diff                    Show it as a diff against the original.
  -p, --project TSCONFIG    The tsconfig to go by. By default, the nearest.`,
  },
  lsp: {
    usage: "lsp --stdio",
    summary: "Run TypeScript 7's language server, with tags understood.",
    details:
      "Give it to your editor in place of 'tsc --lsp --stdio'. It runs the TypeScript of the working directory.",
  },
};

export type Subcommand = keyof typeof SUBCOMMANDS;

export function isSubcommand(word: string | undefined): word is Subcommand {
  return Object.hasOwn(SUBCOMMANDS, word ?? "");
}

export function helpFor(name: Subcommand | undefined): string {
  if (name) {
    const { usage, summary, details } = SUBCOMMANDS[name];
    return `Usage: lazyval ${usage}\n\n${summary}\n\n${details}\n`;
  }
  const lines = Object.entries(SUBCOMMANDS).map(([word, { usage, summary }]) => {
    const operand = / FILE| -- COMMAND/.exec(usage)?.[0] ?? "";
    return `  lazyval ${(word + operand).padEnd(21)} ${summary}`;
  });
  return `lazyval ${VERSION}: lazy values and by-name parameters for TypeScript

Usage:
  lazyval [tsc's arguments]     Compile as tsc does, with @lazy and @byName lowered.
${lines.join("\n")}
  lazyval --help, --version

Examples:
  lazyval -p tsconfig.build.json
  lazyval --noEmit --watch
  lazyval -b

Each subcommand has its own --help. For tsc's arguments, run: lazyval --help --all
`;
}

/** What follows `--` is another command's. That is undefined if there is no `--`. */
export function splitCommand(args: string[]): [own: string[], command?: string[]] {
  const end = args.indexOf("--");
  return end < 0 ? [args] : [args.slice(0, end), args.slice(end + 1)];
}

export function misuse(subcommand: Subcommand, reason: string): UsageError {
  return new UsageError(`${reason}\nUsage: lazyval ${SUBCOMMANDS[subcommand].usage}`);
}

type Parsed<Options> = ReturnType<
  typeof parseArgs<{ options: Options & ParseArgsConfig["options"]; allowPositionals: true }>
>;

export function parseOptions<const Options extends ParseArgsConfig["options"]>(
  name: Subcommand,
  args: string[],
  options: Options,
  operands = 0,
): Parsed<Options> {
  let parsed;
  try {
    parsed = parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    throw misuse(name, (error as Error).message.replace(/ To specify a positional.*/s, ""));
  }
  const extra = parsed.positionals[operands];
  if (extra !== undefined) throw misuse(name, `'${extra}' is not an option of ${name}.`);
  return parsed as Parsed<Options>;
}

/** tsc would take a mistyped subcommand for a missing file, and still compile the files after it. */
export function refuseMistyped(word: string | undefined): void {
  const isSource = [".ts", ".tsx", ".d.ts"].some((ending) => existsSync(word + ending));
  if (!word || !/^\w[\w:-]*$/.test(word) || isSource) return;
  const meant = nearest(word, [
    ...Object.keys(SUBCOMMANDS),
    "--build",
    "--watch",
    "--help",
    "--version",
  ]);
  const hint = meant ? `Did you mean '${meant}'?` : "'lazyval --help' lists them.";
  throw new UsageError(`'${word}' is not a subcommand. ${hint}`);
}

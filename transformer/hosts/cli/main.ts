#!/usr/bin/env node
/** The `lazyval` command. Each part is loaded only when needed, since start-up counts against a build. */
import "../../service/compile-cache.js";
import { findTypeScript } from "../../compiler/load.js";
import { UserError } from "../../diagnostics/problems.js";
import { VERSION } from "../../version.js";

const HELP = `lazyval ${VERSION}: lazy values and by-name parameters for TypeScript

Usage:
  lazyval [tsc's arguments]     Compile as tsc does, with @lazy and @byName lowered.
  lazyval init                  Set up the project in this folder, and print what is left to do.
      --dry-run                 Show the edits as a diff, and write nothing.
  lazyval doctor                Name each tool that would run the sources without lazyval.
  lazyval expand FILE           Print the lowered TypeScript of one file.
      --diff                    Show it as a diff against the original.
      -p, --project TSCONFIG    The tsconfig to go by. By default, the nearest.
  lazyval --help, --version

Examples:
  lazyval -p tsconfig.build.json
  lazyval --noEmit --watch
  lazyval -b

For tsc's own arguments, run: lazyval --help --all
`;

async function main(args: string[]): Promise<number | undefined> {
  const has = (...flags: string[]): boolean =>
    args.some((arg) => flags.includes(arg.toLowerCase()));
  if (has("--help", "-h", "-?") && !has("--all")) {
    process.stdout.write(HELP);
    return 0;
  }
  if (args.length === 1 && has("--version", "-v")) {
    console.log(`lazyval ${VERSION}`);
    try {
      console.log(`TypeScript ${findTypeScript(process.cwd()).version}`);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
    }
    return 0;
  }
  if (args[0] === "expand") {
    return (require("./expand.js") as typeof import("./expand.js")).expand(args.slice(1));
  }
  if (args[0] === "init" || args[0] === "doctor") {
    return (require("./set-up/commands.js") as typeof import("./set-up/commands.js"))[args[0]](
      args.slice(1),
    );
  }
  const installation = findTypeScript(process.cwd());
  return installation.isNative
    ? (require("./ts7/run.js") as typeof import("./ts7/run.js")).runTs7(installation, args)
    : (require("./ts5.js") as typeof import("./ts5.js")).runTs5(installation, args);
}

main(process.argv.slice(2)).then(
  (status) => (process.exitCode = status ?? process.exitCode),
  (error: unknown) => {
    if (!(error instanceof UserError)) throw error;
    console.log(error.message);
    process.exitCode = 1;
  },
);

#!/usr/bin/env node
/** The `lazyval` command. Each part is loaded only when needed, since start-up counts against a build. */
import "./project/processes/compile-cache.js";
import { build } from "./commands/build/index.js";
import { helpFor, isSubcommand, refuseMistyped, splitCommand } from "./commands/usage.js";
import { UserError } from "./core/diagnostics/problems.js";
import { findTypeScript } from "./project/compilers/installation.js";
import { UsageError } from "./project/reports/usage-error.js";
import { VERSION } from "./project/version.js";

type Run = (args: string[]) => number | Promise<number>;

async function main(args: string[]): Promise<number | undefined> {
  const subcommand = isSubcommand(args[0]) ? args[0] : undefined;
  if (!subcommand) refuseMistyped(args[0]);
  const [own] = splitCommand(args);
  const has = (...flags: string[]): boolean => own.some((arg) => flags.includes(arg.toLowerCase()));
  if (has("--help", "-h", "-?") && (subcommand || !has("--all"))) {
    process.stdout.write(helpFor(subcommand));
    return 0;
  }
  // Under Yarn PnP, `require` can take an ES module only after `import` has loaded it.
  if (subcommand && subcommand !== "expand" && subcommand !== "lsp") await import("unbash");
  if (subcommand) {
    return (require(`./commands/${subcommand}/index.js`)[subcommand] as Run)(args.slice(1));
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
  return build(args);
}

main(process.argv.slice(2)).then(
  (status) => (process.exitCode = status ?? process.exitCode),
  (error: unknown) => {
    if (!(error instanceof UserError)) throw error;
    // tsc prints its errors to stdout.
    console[error instanceof UsageError || process.argv[2] === "lsp" ? "error" : "log"](
      error.message,
    );
    process.exitCode = 1;
  },
);

#!/usr/bin/env node
/** The `lazyval` command. Each part is loaded only when needed, since start-up counts against a build. */
import "../../service/compile-cache.js";
import { findTypeScript } from "../../compiler/load.js";
import { UserError } from "../../diagnostics/problems.js";
import { VERSION } from "../../version.js";
import {
  helpFor,
  isSubcommand,
  refuseMistyped,
  splitCommand,
  type Subcommand,
  UsageError,
} from "./usage.js";

const SUBCOMMANDS: Record<Subcommand, () => (args: string[]) => number | Promise<number>> = {
  init: () => (require("./init.js") as typeof import("./init.js")).init,
  doctor: () => (require("./doctor/index.js") as typeof import("./doctor/index.js")).doctor,
  startup: () => (require("./startup/index.js") as typeof import("./startup/index.js")).startup,
  lsp: () => (require("../editor/lsp/proxy.js") as typeof import("../editor/lsp/proxy.js")).lsp,
  expand: () => (require("./expand.js") as typeof import("./expand.js")).expand,
};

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
  if (subcommand) return SUBCOMMANDS[subcommand]()(args.slice(1));
  if (args.length === 1 && has("--version", "-v")) {
    console.log(`lazyval ${VERSION}`);
    try {
      console.log(`TypeScript ${findTypeScript(process.cwd()).version}`);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
    }
    return 0;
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
    // tsc prints its errors to stdout.
    console[error instanceof UsageError || process.argv[2] === "lsp" ? "error" : "log"](
      error.message,
    );
    process.exitCode = 1;
  },
);

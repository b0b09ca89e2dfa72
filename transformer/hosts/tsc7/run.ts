/**
 * `lazyval` on TypeScript 7. The stock compiler checks and emits, with our analysis beside it. We then
 * replace the outputs that need lowering, and correct what it has printed.
 */
import { rmSync } from "node:fs";
import { badCompiler } from "../../core/diagnostics/problems.js";
import type { Sync } from "../../core/typescript/ts7/api.js";
import { type Installation, loadNative } from "../../project/compilers/installation.js";
import { removeSideFiles } from "../../project/lazy-imports/side-file-output.js";
import { Notes } from "../../project/reports/build-notes.js";
import { isBuild, readArguments } from "./arguments.js";
import { manifestBeside } from "./build-manifest.js";
import { Guard } from "./guard.js";
import { Interrupted, runOnce } from "./once.js";
import { finish, startStock } from "./stock.js";
import { outputNamer, readTargets } from "./targets.js";

export async function runTs7(installation: Installation, args: readonly string[]): Promise<number> {
  const native = loadNative(installation);
  const api = new native.sync.API({ cwd: process.cwd() });
  const invocation = readArguments(api, args);
  if (typeof invocation === "string") {
    if (invocation === "idle") cleanOurFiles(api, args);
    api.close();
    if (invocation === "unclear") return explain(installation, args);
    return (await finish(startStock(installation, args, "inherit"))).status ?? 1;
  }

  const guard = new Guard();
  const { pretty, quiet = false, watch } = invocation.overrides;
  const { NO_COLOR, FORCE_COLOR } = process.env;
  const targets = readTargets(api, invocation);
  const isPretty = pretty ?? (!NO_COLOR && (!!FORCE_COLOR || !!process.stdout.isTTY));
  // tsc writes to a pipe of ours, and we must see every error.
  const flags = [
    ...(isPretty ? ["--pretty", "true"] : []),
    ...(quiet ? ["--quiet", "false", ...(invocation.build ? ["--verbose", "false"] : [])] : []),
  ];
  const command = {
    installation,
    native,
    api,
    guard,
    invocation,
    style: { isPretty, isQuiet: quiet },
    notes: new Notes(),
  };
  try {
    let status: number;
    if (watch) {
      status = await (require("./watch.js") as typeof import("./watch.js")).watch(command, [
        ...args,
        ...flags,
      ]);
    } else {
      const result = await runOnce(command, [...args, ...flags], targets);
      process.stdout.write(result.text);
      ({ status } = result);
    }
    guard.release();
    return status;
  } catch (error) {
    await guard.trip();
    if (error instanceof Interrupted) return 1;
    throw error;
  } finally {
    api.close();
  }
}

/** Lets tsc say what is wrong with its arguments, in a mode in which it cannot emit if nothing is. */
async function explain(installation: Installation, args: readonly string[]): Promise<number> {
  const harmless = isBuild(args)
    ? [args[0]!, "--dry", ...args.slice(1)]
    : ["--listFilesOnly", ...args];
  const { output, status } = await finish(startStock(installation, harmless, "pipe"));
  if (!status) {
    throw badCompiler(`lazyval cannot tell what this tsc does with '${args.join(" ")}'`);
  }
  process.stdout.write(output);
  return status;
}

function cleanOurFiles(api: Sync.API, args: readonly string[]): void {
  const kept = args.filter((arg) => !/^--?clean$/i.test(arg));
  const invocation = kept.length < args.length ? readArguments(api, kept) : "idle";
  for (const target of typeof invocation === "string" ? [] : readTargets(api, invocation)) {
    if (target.buildInfo) rmSync(manifestBeside(target.buildInfo), { force: true });
    for (const { script } of target.rootFiles.map(outputNamer(target, target.rootFiles))) {
      if (script) removeSideFiles(script);
    }
  }
}

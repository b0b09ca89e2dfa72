/** A verdict on each script of a package, from its files alone. */
import { UsageError } from "../reports/usage-error.js";
import { Command, commandsOf, type Started } from "./commands.js";
import { Unparsable } from "./document.js";
import type { Draft } from "./draft.js";
import { Package } from "./packages.js";
import { checkDeno, checkInstallation, checkTsconfigs } from "./requirements.js";
import { checkOtherBuildScripts } from "./tools/build-scripts.js";
import { TOOLS } from "./tools/index.js";
import type { Tool } from "./tools/tool.js";
import {
  distinct,
  type Finding,
  IDLE,
  ignoring,
  unknown,
  type Verdict,
  worstOf,
} from "./verdicts.js";

export interface Report {
  readonly pack: Package;
  readonly scripts: ReadonlyMap<string, Verdict>;
  /** Those of the scripts, and of the rest of the package. */
  readonly findings: readonly Finding[];
}

/** The folder of the package here, and those of its workspace. */
export function packagesHere(draft: Draft): string[] {
  if (!draft.list(".", /^(?:package\.json|deno\.jsonc?|pnpm-workspace\.yaml)$/).length) {
    throw new UsageError("there is no package.json here. Run this in the folder of your package.");
  }
  return [".", ...new Package(draft, ".").workspaces];
}

function toolOf({ program }: Command): Tool | undefined {
  return TOOLS.find(({ programs }) => programs.split(" ").includes(program));
}

/** A config that cannot be parsed is one finding, and does not stop the rest. */
function guarded(check: () => Verdict): Verdict {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof Unparsable)) throw error;
    return ignoring({ file: error.file, cause: error.problem, fix: "Correct it and try again." });
  }
}

export function verdictOn(started: readonly Started[]): Verdict {
  return worstOf(
    started.map((command) => {
      if (typeof command === "string") return unknown(command);
      const tool = toolOf(command);
      return tool
        ? guarded(() => tool.check(command))
        : unknown(`lazyval does not know ${command.program}`);
    }),
  );
}

export function examine(draft: Draft, folder: string): Report {
  const pack = new Package(draft, folder);
  if (!pack.manifest) return { pack, scripts: new Map(), findings: checkDeno(pack) };
  const started = new Map(
    [...pack.scripts].map(([name, text]) => [name, commandsOf(pack, text, name)]),
  );
  const scripts = new Map([...started].map(([name, commands]) => [name, verdictOn(commands)]));
  const commands = [...started.values()].flat().filter((one) => one instanceof Command);
  // Bun has more than one way to run, each with a setting of its own.
  const implied = TOOLS.filter(
    (tool) => tool.programs === "bun" || !commands.some((command) => toolOf(command) === tool),
  )
    .flatMap((tool) => tool.implied?.(pack) ?? [])
    .flatMap((line) => commandsOf(pack, line))
    .filter((one) => one instanceof Command);
  const rest = [
    guarded(() => ({ ...IDLE, findings: checkTsconfigs(pack) })),
    ...scripts.values(),
    verdictOn(implied),
    guarded(() => worstOf(checkOtherBuildScripts(pack))),
  ].flatMap(({ findings }) => findings);

  const programs = new Set([...commands, ...implied].map(({ program }) => program));
  const isConcerned = folder === "." || rest.length > 0;
  const installation = isConcerned ? checkInstallation(pack, programs) : [];
  // While lazyval cannot run, an edit would break a build that works.
  const isBlocked = installation.some(({ isAdvice, isPending }) => !isAdvice && !isPending);
  const findings = isBlocked ? rest.map((one) => ({ ...one, mend: undefined })) : rest;
  return { pack, scripts, findings: distinct([...installation, ...findings, ...checkDeno(pack)]) };
}

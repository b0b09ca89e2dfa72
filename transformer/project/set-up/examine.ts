/** A verdict on each script of a package, from its files alone. */
import { append } from "../../core/collections.js";
import { UsageError } from "../reports/usage-error.js";
import { quoted } from "../reports/words.js";
import { Command, namesBuild } from "./command.js";
import { Unparsable } from "./document.js";
import type { Draft } from "./draft.js";
import { Package } from "./packages.js";
import { checkDeno, checkInstallation, checkTsconfigs } from "./requirements.js";
import { commandsOf, type Started } from "./scripts.js";
import { checkOtherBuildScripts } from "./tools/build-scripts.js";
import { TOOLS } from "./tools/index.js";
import type { Tool } from "./tools/tool.js";
import {
  distinct,
  type Finding,
  IDLE,
  ignoring,
  SETTLED,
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

/** Whether `doctor` passes only if it knows that the script compiles the tags. */
const buildsOrTests = (script = ""): boolean =>
  (namesBuild(script) || /(?:^|\W|_)(?:tests?|specs?|unit|e2e)(?:$|\W|_)/.test(script)) &&
  !/watch|dev|debug/.test(script);

export function verdictOn(started: readonly Started[]): Verdict {
  return worstOf(
    started.map((command) => {
      if (!(command instanceof Command)) return command;
      const tool = toolOf(command);
      const verdict = tool
        ? guarded(() => tool.check(command))
        : unknown(`lazyval does not know ${command.program}`);
      // No list excuses a build or a test that `init` would mend.
      const isSure = buildsOrTests(command.script) && verdict.findings.some(({ mend }) => mend);
      return command.isSettled && !isSure && /ignoring|refusing|unknown/.test(verdict.status)
        ? SETTLED
        : verdict;
    }),
  );
}

/** The command that finds out what the configs do not tell. */
export function checkOf(pack: Package, script: string): string {
  const check = pack.exec(`lazyval doctor -- ${pack.manager} run ${quoted(script)}`);
  return pack.folder === "." ? check : `cd ${quoted(pack.folder)} && ${check}`;
}

/** The builds and tests that are not known to compile the tags, with one finding for each reason. */
function unsettled(pack: Package, scripts: Report["scripts"]): Finding[] {
  const byReason = new Map<string, string[]>();
  for (const [name, { status, reasons }] of scripts) {
    if (status === "unknown" && buildsOrTests(name)) append(byReason, reasons.join("; "), name);
  }
  return [...byReason].map(([reason, [script, ...others]]): Finding => {
    const rest = others.length ? `\nDo the same for "${others.join('", "')}".` : "";
    return {
      file: pack.file,
      cause: `It is not known whether "${script}" compiles the tags: ${reason}.`,
      fix: `Run: ${checkOf(pack, script!)}\nIf that passes, or the script runs no source, add "settled": ["${script}"] to lazyval's entry in tsconfig.json.${rest}`,
    };
  });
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
  rest.push(...unsettled(pack, scripts));

  const programs = new Set(
    [...commands.filter(({ script }) => buildsOrTests(script)), ...implied].map(
      ({ program }) => program,
    ),
  );
  const isConcerned = folder === "." || rest.length > 0;
  const installation = isConcerned ? checkInstallation(pack, programs) : [];
  // While lazyval cannot run, an edit would break a build that works.
  const isBlocked = installation.some(({ isAdvice, isPending }) => !isAdvice && !isPending);
  const findings = isBlocked ? rest.map((one) => ({ ...one, mend: undefined })) : rest;
  return { pack, scripts, findings: distinct([...installation, ...findings, ...checkDeno(pack)]) };
}

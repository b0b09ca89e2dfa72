/** tsc, and the two commands that take its place. */
import { resolve } from "node:path";
import { UserError } from "../../../core/diagnostics/problems.js";
import { readSource } from "../../../core/files.js";
import { findTypeScript } from "../../compilers/installation.js";
import type { Command } from "../command.js";
import type { Package } from "../packages.js";
import { Tsconfig } from "../tsconfig.js";
import { covered, IDLE, ignoring, unknown, type Verdict, worstOf } from "../verdicts.js";
import type { Tool } from "./tool.js";

export function patchesTypeScript({ scripts }: Package): boolean {
  return [...scripts.values()].some((text) => /\bts-patch\s+(?:install|patch)\b/.test(text));
}

export function isPatched({ folder }: Package): boolean {
  try {
    const { directory } = findTypeScript(resolve(folder));
    return !!readSource(`${directory}/lib/typescript.js`)?.startsWith("/// tsp");
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}

export function checkTsPatch(configs: readonly Tsconfig[]): Verdict {
  if (!configs.length) return unknown("it has no tsconfig");
  const findings = configs.flatMap((config) => config.checkEntry(true));
  return findings.length ? ignoring(...findings) : covered("ts-patch");
}

/** For a command in which TypeScript emits, so that its target counts. */
export function checkTarget(command: Command, configs: readonly (Tsconfig | undefined)[]): Verdict {
  const version = command.pack.versionOf("typescript") ?? command.pack.rangeOf("typescript") ?? "";
  const flag = command.arguments("-t --target").valueOf("-t --target");
  const findings = configs
    .filter((config) => config?.isBelowEs2015(version.replace(/^\D*/, ""), flag))
    .map((config) => ({
      ...command.finding(
        "compiles for a target below ES2015, where a tag is an error",
        "Set the target to ES2015 or later. For ES5, give that output to a further tool.",
      ),
      ...(!flag && { file: (config!.setterOf("target") ?? config!).name }),
    }));
  return findings.length ? { status: "refusing", reasons: [], findings } : IDLE;
}

/** The tsconfigs that it compiles. */
function configsOf(command: Command): Tsconfig[] {
  const { pack, folder } = command;
  const args = command.arguments("-p --project");
  if (args.has("-b --build")) {
    const named = args.operands.flatMap(
      ({ value }) => Tsconfig.at(pack.draft, folder, value) ?? [],
    );
    const roots = named.length ? named : [Tsconfig.at(pack.draft, folder)];
    return roots.flatMap((root) => root?.projects() ?? []);
  }
  const project = args.valueOf("-p --project");
  const config = project
    ? Tsconfig.at(pack.draft, folder, project)
    : Tsconfig.nearest(pack.draft, folder);
  return config ? [config] : [];
}

function checkTsc(command: Command): Verdict {
  const { program, words, pack } = command;
  const line = words.map(({ value }) => value).join(" ");
  if (
    / (?:-[vh]|--(?:version|help|init|showConfig|clean))\b|^\S*lazyval (?:init|doctor|startup|expand|lsp)\b/.test(
      line,
    )
  ) {
    return IDLE;
  }
  const configs = configsOf(command);
  const [flag, isOff] = / --noEmit\b( false)?/i.exec(line) ?? [];
  const onlyChecks = flag
    ? !isOff
    : configs.length > 0 && configs.every((one) => one.isOn("noEmit"));
  const target = onlyChecks ? IDLE : checkTarget(command, configs);
  if (program === "lazyval") return onlyChecks ? IDLE : worstOf([covered("lazyval"), target]);
  if (program === "tspc" || (program === "tsc" && patchesTypeScript(pack))) {
    // `-b` loads no plugin for a project that it takes to be up to date, even if stock tsc built that.
    const args = command.arguments("-p --project");
    if (!onlyChecks && args.has("-b --build") && !args.has("-f --force")) {
      const what = `runs ${program} -b, which keeps any output that stock tsc has left, with its tags ignored`;
      return ignoring(command.finding(what, ["lazyval", ...words.slice(1)]));
    }
    const verdict = onlyChecks ? IDLE : worstOf([checkTsPatch(configs), target]);
    const isSure = verdict.status !== "covered" || program === "tspc" || isPatched(pack);
    return isSure ? verdict : unknown("ts-patch has not patched TypeScript yet");
  }
  // lazyval runs the compiler of the package `typescript`, which tsgo is not.
  const fix =
    program === "tsc"
      ? ["lazyval", ...words.slice(1)]
      : "Run lazyval in its place, on TypeScript 7.1 or later.";
  if (!onlyChecks) return command.ignores(fix);
  const finding = command.finding(`checks types with ${program}, which does not check tags`, fix);
  return { ...IDLE, findings: [{ ...finding, isAdvice: true }] };
}

export const TSC: Tool = { programs: "tsc tsgo tspc lazyval", check: checkTsc };

import type { Command } from "../command.js";
import type { Package } from "../packages.js";
import { unknown, type Verdict } from "../verdicts.js";

/** What we know of a program. */
export interface Tool {
  /** Its names, with spaces between them. */
  readonly programs: string;
  check(command: Command): Verdict;
  /** The command lines that a package's files and dependencies imply, where no script runs the tool. */
  implied?(pack: Package): string[];
}

export const NAMES_SOURCES = /\.[cm]?tsx?\b|[{,(|]tsx?[,|)}]/;

export const COMPILE_FIRST = "Compile with lazyval first, and give it the output.";

/** For a tool without plugins. What it is given may be lazyval's output. */
export function unlessGivenOutput(command: Command, fix: string): Verdict {
  const names = command.arguments("-o --file -d --dir").operands.map(({ value }) => value);
  return names.length && names.every((name) => /\.[cm]?js$/.test(name))
    ? unknown(`${command.program} is given JavaScript, which may import sources`)
    : command.ignores(fix);
}

export function withEndings(stem: string, endings = "js mjs ts cjs mts cts"): string[] {
  return endings.split(" ").map((ending) => `${stem}.${ending}`);
}

/** Whether a package lists a tool for its own use, and not only for the packages of its workspace. */
export function dependsOn(pack: Package, name: string): boolean {
  return pack.rangeOf(name) !== undefined && !pack.workspaces.length;
}

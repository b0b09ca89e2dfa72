/** The file in which `--write` keeps what each command may load, for `--check`. */
import { statSync } from "node:fs";
import { isBuiltin } from "node:module";
import { append } from "../../core/collections.js";
import { readSource } from "../../core/files.js";
import { replaceFile } from "../../project/files/replace-file.js";
import { UsageError } from "../../project/reports/usage-error.js";
import { ownerName } from "./costs.js";
import type { Forecast } from "./forecast.js";
import type { Project } from "./project.js";
import type { Tag } from "./tags.js";
import { packageOf, type Trace } from "./trace.js";

/** Plain text, so that no formatter has a view on it. */
export const ALLOWANCES = "lazyval-startup.txt";
const HEADING = `# What each command may load. 'lazyval startup --write' keeps this file, and 'lazyval startup --check' reads it.\n`;
/** The project's files of fewer kilobytes than this are counted together. */
const SMALL = 20;
const SMALL_FILES = "(small files)";

export interface Allowance {
  /** Kilobytes of code, by package or file. */
  readonly loads: ReadonlyMap<string, number>;
  /** What tags have put off, and what was slow when it was last timed. */
  readonly avoids: readonly string[];
}

/** In kilobytes. It is 0 for a module that is no file. */
export function sizeOf(module: string): number {
  const isPath = /^(?:\/|\w:\/)[^?\0]*$/.test(module);
  return ((isPath && statSync(module, { throwIfNoEntry: false })?.size) || 0) / 1000;
}

/** Modules with their kilobytes, under the names that the file has for them. */
export function weigh(
  project: Project,
  modules: Iterable<string>,
): Map<string, Map<string, number>> {
  const weights = new Map<string, Map<string, number>>();
  for (const module of modules) {
    const size = sizeOf(module);
    const owner = packageOf(project.root, module);
    if (!size || project.isChunk(module) || /^lazyval(?:-runtime)?$/.test(owner)) continue;
    const name = owner === module && size < SMALL ? SMALL_FILES : project.nameOf(module);
    weights.set(name, (weights.get(name) ?? new Map<string, number>()).set(module, size));
  }
  return weights;
}

export const sumOf = (sizes: ReadonlyMap<string, number>): number =>
  Math.ceil([...sizes.values()].reduce((a, b) => a + b, 0));

/** By the command's line. Empty if there is no file. */
export function readAllowances(): Map<string, Allowance> {
  const all = new Map<string, Allowance>();
  let current: { loads: Map<string, number>; avoids: string[] } | undefined;
  for (const [at, line] of (readSource(ALLOWANCES) ?? "").split(/\r\n?|\n/).entries()) {
    const [isKnown, command, size, loaded, avoided] =
      /^\s*(?:#.*|\$ (.+?)|loads\s+(\d+) kB\s+(.+?)|avoids\s+(.+?)|)\s*$/.exec(line) ?? [];
    if (command) all.set(command, (current = { loads: new Map(), avoids: [] }));
    else if (current && loaded) current.loads.set(loaded, Number(size));
    else if (current && avoided) current.avoids.push(avoided);
    else if (isKnown === undefined || loaded || avoided) {
      throw new UsageError(
        `${ALLOWANCES}:${at + 1}: this is not '$ COMMAND', or 'loads SIZE kB NAME' or 'avoids NAME' below one. Correct it, or delete the file and run 'lazyval startup --write'.`,
      );
    }
  }
  return all;
}

export function writeAllowances(all: ReadonlyMap<string, Allowance>): void {
  const blocks = [...all].map(([command, { loads, avoids }]) =>
    [
      `$ ${command}`,
      ...[...loads.keys()]
        .sort()
        .map((name) => `loads ${String(loads.get(name)).padStart(6)} kB  ${name}`),
      ...[...new Set(avoids)].sort().map((name) => `avoids${" ".repeat(11)}${name}`),
      "",
    ].join("\n"),
  );
  replaceFile(ALLOWANCES, [HEADING, ...blocks].join("\n"));
}

/** Node shows which files are loaded with the tags. What runs inside a bundle is known from the forecast. */
export function allowanceOf(
  project: Project,
  forecast: Forecast,
  tags: readonly Tag[],
  after: Trace | undefined,
  earlier: Allowance | undefined,
): Allowance {
  const { graph, loaded, real } = forecast.profile;
  const [before, running] = [forecast.running(new Set()), forecast.running(new Set(tags))];
  // A bundler keeps the whole of a module that is imported lazily.
  const tagged = tags.flatMap(({ module, name }) =>
    graph.edgesFrom(module).filter(({ specifier }) => specifier === name),
  );
  const whole = graph.reachable(tagged.map(({ to }) => to).filter((module) => running.has(module)));
  const files = new Set(real.modules);
  const inside = graph.modules.filter(
    (one) => !files.has(one) && running.has(one) && (loaded.has(one) || whole.has(one)),
  );
  const modules = [...(after ?? real).modules, ...inside];
  const names = new Set([...modules, ...running].map((owner) => ownerName(project, owner)));
  const deferred = new Map<string, string[]>();
  for (const owner of before) append(deferred, ownerName(project, owner), owner);
  const slow = [...deferred].flatMap(([name, owners]) =>
    forecast.costOf(owners) >= forecast.least * 2 && !isBuiltin(name) ? name : [],
  );
  return {
    loads: new Map(
      [...weigh(project, new Set(modules))].map(([name, sizes]) => [name, sumOf(sizes)]),
    ),
    avoids: [...slow, ...(earlier?.avoids ?? [])].filter((name) => !names.has(name)),
  };
}

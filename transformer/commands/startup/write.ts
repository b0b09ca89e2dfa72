/** `--write`: adds the tags, and keeps them only if the program is built and behaves as before. */
import { existsSync, readFileSync } from "node:fs";
import { readSource } from "../../core/files.js";
import { replaceFile } from "../../project/files/replace-file.js";
import { UsageError } from "../../project/reports/usage-error.js";
import { byFile, prefersInline, type TaggedFile, withoutTags, withTags } from "./comments.js";
import type { Project } from "./project.js";
import type { Run, Runner } from "./runner.js";
import type { Place } from "./sources.js";

const RUNS = 7;

/** The least of several runs, in milliseconds. */
export interface Timing {
  readonly time: number;
  readonly cpu: number;
}

export async function build(runner: Runner, line: string | undefined, when: string): Promise<void> {
  const { status, stdout, stderr } = line
    ? await runner.build(line)
    : { status: 0, stdout: "", stderr: "" };
  if (status !== 0) throw new UsageError(`'${line}' fails ${when}:\n${(stdout + stderr).trim()}`);
}

async function measure(runner: Runner): Promise<Run[]> {
  const runs: Run[] = [];
  const isTimeBound = runner.limits.seconds && !runner.limits.until;
  do runs.push(await runner.run("clock"));
  while (runs.length < (isTimeBound && runs[0]!.status === undefined ? 3 : RUNS));
  return runs;
}

function timingOf(runs: readonly Run[]): Timing {
  const cpus = runs.map(({ traces }) => traces.reduce((sum, { cpu }) => sum + cpu, 0));
  return { time: Math.min(...runs.map(({ time }) => time)), cpu: Math.min(...cpus) };
}

/** How the runs after differ from those before, in what was the same in all of those. */
function difference(before: readonly Run[], after: readonly Run[]): string | undefined {
  const changed = after.find(({ status }) => !before.some((run) => run.status === status));
  if (changed) {
    return `the exit code changed from ${before[0]!.status} to ${changed.status}.\n${changed.stderr.trim()}`;
  }
  for (const stream of ["stdout", "stderr"] as const) {
    // A date or a time of day may stay the same through all the runs before.
    const linesOf = (run: Run): string[] =>
      run[stream].replace(/\d+:\d\d(?::\d\d)?(?: ?[AP]M)?/g, "…").split("\n");
    const [first, ...others] = before.map(linesOf);
    const hasOneLength = others.every(({ length }) => length === first!.length);
    for (const lines of after.map(linesOf)) {
      const differs = (line: string | undefined, at: number): boolean =>
        hasOneLength
          ? others.every((other) => other[at] === line) && lines[at] !== line
          : others.every((other) => other.includes(line!)) && !lines.includes(line!);
      const at = [...first!, undefined].findIndex(differs);
      if (at >= 0) {
        return `line ${at + 1} of ${stream} changed from '${first![at] ?? ""}' to '${lines[at] ?? ""}'.`;
      }
    }
  }
  return undefined;
}

export async function write(
  runner: Runner,
  project: Project,
  places: readonly Place[],
  buildLine: string | undefined,
): Promise<{ before: Timing; after: Timing }> {
  const before = await measure(runner);
  const files = byFile(places);
  const isInline = prefersInline(
    [...project.sources.values()].map(({ fileName }) => readSource(fileName) ?? ""),
  );
  const written = new Map<string, TaggedFile>();
  try {
    for (const [name, own] of files) {
      const { text } = project.workspace.ownerOf(name).find(name);
      if (text !== readSource(name)) throw new UsageError(`${name} was edited meanwhile.`);
      const tagged = withTags(readFileSync(name), text, own, isInline);
      replaceFile(name, tagged.bytes);
      written.set(name, tagged);
    }
    await build(runner, buildLine, "with the tags");
    const after = await measure(runner);
    const change = difference(before, after);
    if (change) throw new UsageError(`with the tags, ${change}`);
    const { texts } = await runner.trace("graph");
    const codeOf = (text = ""): string => text.replace(/\/\*\* @lazy \*\/|\/\/# source.*|\s/g, "");
    const isIgnored = [...project.sources].some(
      ([module, { fileName }]) =>
        files.has(fileName) && codeOf(texts[module]) === codeOf(project.outlines.get(module)!.text),
    );
    if (isIgnored) {
      throw new UsageError(
        "the tags were not compiled. Run 'lazyval init', or name the build with --build.",
      );
    }
    return { before: timingOf(before), after: timingOf(after) };
  } catch (error) {
    takeOut(written);
    await build(runner, buildLine, "after the tags were taken out");
    throw error;
  }
}

/** The user may have saved an edit meanwhile, so no file is simply put back. */
function takeOut(written: ReadonlyMap<string, TaggedFile>): void {
  const failures: string[] = [];
  for (const [name, tagged] of written) {
    try {
      if (existsSync(name)) replaceFile(name, withoutTags(readFileSync(name), tagged));
    } catch (error) {
      failures.push(`${(error as Error).message} It still has the new tags.`);
    }
  }
  console.error(failures.join("\n") || "The new tags are taken out again.");
}

/** `--write`: adds the tags, and keeps them only if the program behaves as before and starts faster. */
import { existsSync, readFileSync } from "node:fs";
import { readSource } from "../../core/files.js";
import { replaceFile } from "../../project/files/replace-file.js";
import { SIDE_FOLDER } from "../../project/lazy-imports/side-files.js";
import { UsageError } from "../../project/reports/usage-error.js";
import { isUnder } from "./bundles.js";
import { byFile, prefersInline, type TaggedFile, withoutTags, withTags } from "./comments.js";
import { filesOf, type Subject } from "./observe.js";
import { type Copies, copiesOf, differing, exchange } from "./outputs.js";
import type { Project } from "./project.js";
import { Failure, type Run } from "./runner.js";
import type { Place } from "./sources.js";
import { compare, type Comparison, interleave } from "./timing.js";
import type { Trace } from "./trace.js";

/** Each list has an item for each command. */
export interface Outcome {
  readonly isKept: boolean;
  readonly gains: readonly Comparison[];
  /** Of the files with the tags. */
  readonly traces: readonly Trace[];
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
  { runner, build, traces: plain }: Subject,
  project: Project,
  places: readonly Place[],
): Promise<Outcome> {
  const { root, bundle } = project;
  const commands = [...plain.keys()];
  const rebuild = async (when: string): Promise<void> =>
    project.runsSources ? undefined : runner.build(build, when);
  const loaded = filesOf(root, plain.values());
  const before = copiesOf(root, loaded);
  const written = new Map<string, TaggedFile>();
  try {
    putIn(project, places, written);
    await rebuild("with the tags");
    const traces: Trace[] = [];
    for (const command of commands) traces.push(await runner.trace(command, "graph"));
    if (codeOf(traces) === codeOf([...plain.values()])) {
      throw new UsageError(
        "the tags were not compiled. Run 'lazyval init', or name the build with --build.",
      );
    }

    const after = copiesOf(root, loaded);
    const changed = differing(before, after);
    const swapped = changed.filter(
      (path) => loaded.includes(path) || (before.has(path) && path.includes(`/${SIDE_FOLDER}/`)),
    );
    let current = after;
    const use = (copies: Copies) => (): void => {
      if (copies !== current) exchange(swapped, current, (current = copies));
    };
    const hasCompileCache = traces.some((trace) => trace.hasCompileCache);
    const variants = [
      { prepare: use(before), hasCompileCache },
      { prepare: use(after), hasCompileCache },
    ] as const;
    const [without, tagged] = await interleave(runner, commands, variants).finally(use(after));
    for (const [at, { name }] of commands.entries()) {
      const change = difference(without![at]!, tagged![at]!);
      if (change) throw new UsageError(`with the tags, '${name}' is not the same: ${change}`);
    }
    const gains = commands.map((_, at) => compare(runner, without![at]!, tagged![at]!));
    const isKept = pays(gains);
    if (!isKept) {
      takeOut(written);
      // A bundle has had its three builds.
      if (bundle) {
        exchange(
          changed.filter((path) => isUnder(bundle.folders, path)),
          after,
          before,
        );
      } else await rebuild("after the tags were taken out");
    }
    return { isKept, gains, traces };
  } catch (error) {
    takeOut(written);
    console.error("The new tags are taken out again.");
    await rebuild("after the tags were taken out");
    throw error instanceof Failure ? new UsageError(`with the tags, ${error.reason.text}`) : error;
  }
}

/** A command that needs all that is put off may lose a little, if the others gain more. */
function pays(gains: readonly Comparison[]): boolean {
  const together = gains.reduce(
    (product, { cpu, time = cpu }) => product * Math.min(cpu.ratio, time.ratio),
    1,
  );
  return together < 1 && gains.some(({ verdict }) => verdict === "faster");
}

/** Without what a build that ignores tags would change. */
function codeOf(traces: readonly Trace[]): string {
  return traces
    .flatMap(({ texts }) => Object.values(texts))
    .join()
    .replace(/\/\*\* @lazy \*\/|\/\/# source.*|\s/g, "");
}

function putIn(project: Project, places: readonly Place[], written: Map<string, TaggedFile>): void {
  const isInline = prefersInline(
    [...project.sources.values()].map(({ outline }) => outline.file.text),
  );
  for (const [name, own] of byFile(places)) {
    const { text } = project.workspace.ownerOf(name).find(name);
    if (text !== readSource(name)) throw new UsageError(`${name} was edited meanwhile.`);
    const tagged = withTags(readFileSync(name), text, own, isInline);
    replaceFile(name, tagged.bytes);
    written.set(name, tagged);
  }
}

/** The user may have saved an edit meanwhile, so no file is simply put back. */
function takeOut(written: Map<string, TaggedFile>): void {
  for (const [name, tagged] of written) {
    try {
      if (existsSync(name)) replaceFile(name, withoutTags(readFileSync(name), tagged));
    } catch (error) {
      console.error(`${(error as Error).message} It still has the new tags.`);
    }
  }
  written.clear();
}

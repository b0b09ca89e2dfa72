/** What the sources under the working directory have for lazyval to do. */
import { realpathSync } from "node:fs";
import { cached } from "../../core/collections.js";
import { ERRORS } from "../../core/diagnostics/messages.js";
import { UserError } from "../../core/diagnostics/problems.js";
import { PRESETS } from "../../core/features/loggers/presets.js";
import { needsLowering } from "../../core/features/plan.js";
import { filesUnder, isInPackage, readSource } from "../../core/files.js";
import { everyTag } from "../../core/tags/file-tags.js";
import { candidatePattern } from "../../core/tags/mentions.js";
import type { Session } from "../../project/sessions/session.js";
import { Workspace } from "../../project/sessions/workspace.js";
import { count } from "../../project/reports/words.js";

export interface Survey {
  /** The files that need lowering. */
  readonly files: string[];
  /** Those of them that import the runtime, each with its specifier. */
  readonly runtimeUsers: Map<string, string>;
  tags: number;
  /** How many calls each row of `loggers` guards. */
  readonly loggers: Record<string, number>;
  /** The errors about loggers that cannot be asked. */
  readonly wrongLoggers: Set<string>;
  /** Why some sources could not be read. */
  readonly failures: string[];
}

/** With `countsOnly`, a project that has neither tags nor loggers is passed over, though it may call a library's. */
export function survey(folder: string, countsOnly: boolean): Survey {
  const result: Survey = {
    files: [],
    runtimeUsers: new Map(),
    tags: 0,
    loggers: {},
    wrongLoggers: new Set(),
    failures: [],
  };
  const attempt = (step: () => void): void => {
    try {
      step();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      if (!result.failures.includes(error.message)) result.failures.push(error.message);
    }
  };
  const sources = filesUnder(realpathSync(folder), "**/*.{ts,tsx,mts,cts,js,jsx,mjs,cjs}");
  const projects = new Map<Session, string[]>();
  const finder = new Workspace({});
  for (const fileName of sources) {
    attempt(() => {
      const session = finder.sessionFor(fileName);
      // Other JavaScript is mostly output.
      if (session && (/tsx?$/.test(fileName) || session.lists(fileName))) {
        cached(projects, session, () => []).push(fileName);
      }
    });
  }
  const hasWork = ({ project }: Session, fileNames: readonly string[]): boolean =>
    JSON.stringify(project.plugins ?? []).includes('"loggers"') ||
    fileNames.some((name) => candidatePattern().test(readSource(name) ?? ""));
  const groups = [...projects].filter((group) => !countsOnly || hasWork(...group));
  finder.close();
  // One program at a time, since a workspace may have hundreds.
  for (const [, fileNames] of groups) {
    const workspace = new Workspace({});
    attempt(() => add(result, workspace.ownerOf(fileNames[0]!), fileNames));
    workspace.close();
  }
  return result;
}

function add(result: Survey, session: Session, fileNames: readonly string[]): void {
  session.include(fileNames);
  const { pipeline } = session;
  for (const { name } of pipeline.options.loggers) result.loggers[name] ??= 0;
  for (const fileName of fileNames) {
    const key = pipeline.compiler.find(fileName)?.key;
    if (!key || isInPackage(fileName) || !pipeline.analysis.mayConcern(key)) continue;
    const file = session.parse(fileName);
    const plan = pipeline.plan(file);
    result.tags += everyTag(pipeline.analysis.tagIndex.tagsIn(file)).size;
    for (const { row } of plan.sites.loggerCalls) result.loggers[row]!++;
    const wrong = plan.problems.find(({ code }) => code === ERRORS.missingLevelTest.code)?.text;
    if (wrong) result.wrongLoggers.add(wrong.replace(/^lazyval: /, ""));
    if (!needsLowering(plan)) continue;
    result.files.push(fileName);
    if (pipeline.usesRuntime(plan)) result.runtimeUsers.set(fileName, pipeline.options.runtime);
  }
}

export function describeSurvey({ tags, loggers, failures }: Survey): string[] {
  return [
    `The sources have ${count(tags, "tag")}.`,
    ...Object.entries(loggers).map(
      ([row, calls]) =>
        `The logger "${row}" is asked before ${count(calls, "call")}${Object.hasOwn(PRESETS, row) ? "" : ", if the object has its test"}.`,
    ),
    ...failures.map((failure) => `Some sources were not counted: ${failure}`),
  ];
}

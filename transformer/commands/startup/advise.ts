/** From the profiles of the commands to the tags that they should get. */
import { readSource } from "../../core/files.js";
import { Workspace } from "../../project/sessions/workspace.js";
import { Candidates } from "./candidates.js";
import { Chooser, type Group } from "./choose.js";
import { byFile, taggedText } from "./comments.js";
import { Forecast } from "./forecast.js";
import type { Profile } from "./profile.js";
import type { Project } from "./project.js";
import { type Obstacle, type Tag, Tags } from "./tags.js";

export interface Advice {
  readonly project: Project;
  /** One for each command. */
  readonly forecasts: readonly Forecast[];
  readonly groups: readonly Group[];
  /** What would pay, but for an obstacle to one of its tags. */
  readonly passedOver: readonly (Group & Obstacle & { readonly tag: Tag })[];
}

export function advise(project: Project, profiles: readonly Profile[]): Advice {
  const all = new Tags(project, profiles);
  const namesRead = new Set(profiles.flatMap(({ reads }) => reads.map(({ use }) => use.name)));
  const forecasts = profiles.map(
    (profile) => new Forecast(new Candidates(project, all, profile, namesRead)),
  );
  const chooser = new Chooser(forecasts);
  const refusals = new Map<Tag, Obstacle>();
  const obstacleTo = (tag: Tag): Obstacle | undefined => refusals.get(tag) ?? tag.obstacle();
  let known: Set<string> | undefined;
  const newErrors = (tags: readonly Tag[]): string[] =>
    errorsWith(project, tags).filter(
      (error) => !(known ??= new Set(errorsWith(project, []))).has(error),
    );
  for (;;) {
    const groups = chooser.choose((tag) => !obstacleTo(tag));
    const tags = groups.flatMap((group) => group.tags);
    const refused = refusedAmong(tags, newErrors);
    if (refused) {
      const reason = `the compiler refuses the tag: ${refused.error}`;
      refusals.set(refused.tag, {
        reason,
        fix: "Add it yourself, and follow the compiler's message.",
      });
      continue;
    }
    const passedOver = chooser
      .choose(() => true, tags)
      .flatMap((group) => {
        const tag = group.tags.find(obstacleTo);
        return tag ? [{ ...group, ...obstacleTo(tag)!, tag }] : [];
      });
    return { project, forecasts, groups, passedOver };
  }
}

/** The first tag that brings an error, found by halving. */
function refusedAmong(
  tags: readonly Tag[],
  errorsOf: (tags: readonly Tag[]) => string[],
): { tag: Tag; error: string } | undefined {
  let [error] = tags.length ? errorsOf(tags) : [];
  if (!error) return undefined;
  let [good, bad] = [0, tags.length];
  while (bad - good > 1) {
    const middle = (good + bad) >> 1;
    const [found] = errorsOf(tags.slice(0, middle));
    if (found) [bad, error] = [middle, found];
    else good = middle;
  }
  return { tag: tags[bad - 1]!, error };
}

/** What lazyval would report in the whole project. Under `strict` a warning would stop the build too. */
function errorsWith({ sources }: Project, tags: readonly Tag[]): string[] {
  const workspace = new Workspace({});
  try {
    for (const [fileName, places] of byFile(tags.flatMap((tag) => tag.places))) {
      workspace.ownerOf(fileName).supply(fileName, taggedText(readSource(fileName)!, places));
    }
    const sessions = new Set(
      [...sources.values()].map(({ fileName }) => workspace.ownerOf(fileName)),
    );
    return [...sessions].flatMap(({ pipeline }) =>
      pipeline.compiler.files().flatMap(({ key, fileName }) => {
        const file = pipeline.analysis.mayConcern(key) && pipeline.compiler.sourceFile(key);
        const problems = file ? [...pipeline.problems(file), ...pipeline.warnings(file)] : [];
        return problems.map(
          ({ text }) =>
            `${text.replace(/^lazyval: |\. [^]*/g, "")}, in ${fileName.split("/").at(-1)}`,
        );
      }),
    );
  } finally {
    workspace.close();
  }
}

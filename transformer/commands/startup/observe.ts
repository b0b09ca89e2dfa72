/** Runs the commands to learn what they load, from inside the bundle if there is one. */
import { isInPackage, isInProject } from "../../core/files.js";
import { UsageError } from "../../project/reports/usage-error.js";
import type { Workspace } from "../../project/sessions/workspace.js";
import { pathOf } from "../../project/set-up/draft.js";
import { unbundled, withProfiledBuild } from "./bundles.js";
import type { Command } from "./commands.js";
import { Graph } from "./graph.js";
import { Project } from "./project.js";
import type { Runner } from "./runner.js";
import { packageOf, type Trace } from "./trace.js";

/** The start of the runtime's message for a failed load, which no minifier changes. */
const LAZY_IMPORTS = "@lazy import was read";

export interface Observation {
  readonly command: Command;
  /** Of the files that users run. */
  readonly real: Trace;
  readonly graph: Graph;
  /** The modules that ran. The graph of a bundle also has some that the bundler dropped. */
  readonly loaded: ReadonlySet<string>;
}

export interface Subject {
  readonly runner: Runner;
  readonly workspace: Workspace;
  readonly build: readonly string[];
  /** That build has just run. */
  readonly isFresh: boolean;
  /** A run of each command in the mode "graph". */
  readonly traces: ReadonlyMap<Command, Trace>;
}

/** The project's own files that Node loaded. */
export function filesOf(root: string, traces: Iterable<Trace>): string[] {
  return [...new Set([...traces].flatMap(({ modules }) => modules))].filter((one) =>
    isInProject(root, one),
  );
}

/** `look` may run the commands again, and gets traces of the same modules. */
export async function observe<Result>(
  { runner, workspace, build, isFresh, traces }: Subject,
  look: (project: Project, observations: Observation[]) => Result | Promise<Result>,
): Promise<Result> {
  const { root } = runner;
  const plain = new Project(workspace, root, [...traces.values()]);
  const file = plain.findBundle();
  if (!file) {
    const observations = [...traces].map(([command, real]) => ({
      command,
      real,
      graph: new Graph(root, real),
      loaded: new Set(real.modules),
    }));
    return look(plain, observations);
  }
  return withProfiledBuild(runner, build, filesOf(root, traces.values()), async (record) => {
    const inside: Trace[] = [];
    for (const command of traces.keys()) inside.push(await runner.trace(command, "graph"));
    if (!inside.some(({ bundled }) => Object.keys(bundled).length)) {
      throw new UsageError(
        `${pathOf(file)} is a bundle, or has no TypeScript source here, and '${build.join(" ")}' does not make it with lazyval's plugin ` +
          "for esbuild or Rolldown, which tsup and tsdown use too. Run 'lazyval init', or name the build with --build.",
      );
    }
    const project = new Project(workspace, root, inside, record);
    const observations = [...traces].map(([command, real], at) => {
      const trace = inside[at]!;
      if (!isFresh && isOutOfDate(root, real, trace)) {
        throw new UsageError(
          `${pathOf(file)} is not what '${build.join(" ")}' makes now. Build it again.`,
        );
      }
      const graph = new Graph(
        root,
        unbundled(trace, record, (one) => project.isKept(one)),
      );
      return {
        command,
        real,
        graph,
        loaded: new Set([...trace.modules, ...Object.keys(trace.bundled)]),
      };
    });
    return look(project, observations);
  });
}

/** Whether the real bundle loads a package that the instrumented one does not, or lacks its lazy imports. */
function isOutOfDate(root: string, real: Trace, profiled: Trace): boolean {
  const packagesOf = ({ modules }: Trace): Set<string> =>
    new Set(modules.filter(isInPackage).map((one) => packageOf(root, one)));
  const isLazy = (trace: Trace): boolean =>
    packagesOf(trace).has("lazyval") ||
    Object.values(trace.texts).some((text) => text.includes(LAZY_IMPORTS));
  const expected = packagesOf(profiled);
  return (
    [...packagesOf(real)].some((name) => !expected.has(name)) || (isLazy(profiled) && !isLazy(real))
  );
}

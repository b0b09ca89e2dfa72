/** `--check`: finds the modules that a run loaded although they stand behind a lazy import. */
import { existsSync, realpathSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { readSource, slashes } from "../../core/files.js";
import { candidatePattern } from "../../core/tags/mentions.js";
import { pathOf } from "../../project/set-up/draft.js";
import type { Project } from "./project.js";
import { sourcesUnder, stemOf } from "./sources.js";
import type { Edge } from "./trace.js";

export interface Breach {
  /** The lazy import. */
  readonly file: string;
  readonly line: number;
  readonly specifier: string;
  /** From the entry to the load. */
  readonly chain: readonly string[];
}

export function check(project: Project): { imports: number; breaches: Breach[] } {
  const { graph, workspace } = project;
  const tagged = sourcesUnder(graph.root).filter(
    (fileName) =>
      candidatePattern().test(readSource(fileName)!) && workspace.ownerOf(fileName).lists(fileName),
  );
  const imports = [
    ...new Set([...tagged, ...[...project.sources.values()].map(({ fileName }) => fileName)]),
  ].flatMap((fileName) => {
    const session = workspace.ownerOf(fileName);
    const file = session.parse(fileName);
    const { pipeline } = session;
    return pipeline.plan(file).sites.imports.map(({ statement, specifier }) => {
      const { start } = pipeline.analysis.tagIndex.ownTagOf(statement)!.span;
      return { fileName, specifier, line: file.getLineAndCharacterOfPosition(start).line + 1 };
    });
  });
  const breaches = imports.flatMap(({ fileName, specifier, line }) => {
    const edge = loadOf(project, fileName, specifier);
    return edge ? [{ file: pathOf(fileName), line, specifier, chain: chainOf(project, edge) }] : [];
  });
  return { imports: imports.length, breaches };
}

/** The import by which the module behind a specifier came in. */
function loadOf(
  { graph, sources, workspace }: Project,
  importer: string,
  specifier: string,
): Edge | undefined {
  const source = workspace.ownerOf(importer).project.resolve(specifier, importer);
  const name = /^(?:@[^/]+\/)?[^/]+/.exec(specifier)![0];
  const home = createRequire(importer)
    .resolve.paths(name)
    ?.map((folder) => `${folder}/${name}`)
    .find(existsSync);
  const isIt = (edge: Edge): boolean => {
    if (
      sources.get(edge.from)?.fileName === importer &&
      stemOf(edge.specifier) === stemOf(specifier)
    ) {
      return true;
    }
    if (source && (sources.get(edge.to)?.fileName ?? edge.to) === source) return true;
    // Node's own modules are loaded by nearly every package, and by lazyval's runtime.
    if (isBuiltin(specifier)) {
      return (
        graph.isOwn(edge.from) && edge.to.replace("node:", "") === specifier.replace("node:", "")
      );
    }
    // Another package may have a copy of its own.
    return (
      edge.specifier === specifier &&
      !!home &&
      edge.to.startsWith(`${slashes(realpathSync(home))}/`)
    );
  };
  return graph.edges.find(isIt);
}

function chainOf(project: Project, last: Edge): string[] {
  const { graph } = project;
  return [...graph.chainTo(last.from), last].flatMap((edge) => {
    if (edge !== last && graph.packageOf(edge.from) === graph.packageOf(edge.to)) return [];
    const source = project.sources.get(edge.from);
    const stem = stemOf(edge.specifier);
    const line = source?.imports.get(stem)?.[0]?.line;
    const isStatic =
      !source || line || source.bare.has(stem) || source.passedOn.has(stem) || !edge.stack;
    const importer = project.nameOf(edge.from) + (line ? `:${line}` : "");
    if (isStatic) return [`${importer} imports "${edge.specifier}"`];
    const calls = edge
      .stack!.toReversed()
      .map((frame) => `  at ${frame.replace(`${graph.root}/`, "")}`);
    return [`${importer} reads "${edge.specifier}", through:`, ...calls];
  });
}

/** `--check`: finds what a command loads and should not. It times nothing. */
import { existsSync, realpathSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { readSource, slashes } from "../../core/files.js";
import { candidatePattern } from "../../core/tags/mentions.js";
import { pathOf } from "../../project/set-up/draft.js";
import { type Allowance, sumOf, weigh } from "./allowances.js";
import type { Observation } from "./observe.js";
import type { Project } from "./project.js";
import { type Source, sourcesUnder, stemOf } from "./sources.js";
import type { Edge } from "./trace.js";

/** So many kilobytes of new code are heavy. What is allowed may grow by a quarter, as packages do. */
const HEAVY = 50;
const GROWTH = 1.25;
const MOST_SHOWN = 3;

export interface Breach {
  readonly message: string;
  /** The imports and calls that lead there, from the entry on. */
  readonly chain: readonly string[];
}

export function checkAllowance(
  project: Project,
  observation: Observation,
  { loads, avoids }: Allowance,
): Breach[] {
  const { graph, loaded, command } = observation;
  const modules = graph.modules.filter((module) => loaded.has(module));
  const breach = (module: string, what: string): Breach => ({
    message: `error: '${command.name}' ${what}.`,
    chain: chainOf(project, observation, graph.chainTo(module)),
  });
  const avoided = avoids.flatMap((name) => {
    const [, constant, file = name] = /^const (\S+) in (.+)$/.exec(name) ?? [];
    const module = modules.find(
      (one) =>
        project.nameOf(one) === file &&
        (!constant || project.sources.get(one)?.constants.has(constant)),
    );
    return module
      ? breach(module, `${constant ? "computes" : "loads"} ${name}, which it is to avoid`)
      : [];
  });
  const grown = [...weigh(project, modules)]
    .map(([name, sizes]) => ({
      name,
      sizes,
      excess: sumOf(sizes) - (loads.get(name) ?? 0) * GROWTH,
    }))
    .filter(({ name, excess }) => excess > 0 && !avoids.includes(name))
    .sort((a, b) => b.excess - a.excess);
  const isHeavy = grown.reduce((sum, { excess }) => sum + excess, 0) > HEAVY;
  const heavy = (isHeavy ? grown : []).map(({ name, sizes }) => {
    const [largest] = [...sizes].sort(([, a], [, b]) => b - a)[0]!;
    const allowed = loads.has(name) ? `where ${loads.get(name)} kB are allowed` : "which is new";
    return breach(largest, `loads ${sumOf(sizes)} kB of ${name}, ${allowed}`);
  });
  // One lost tag may bring in dozens of things.
  return [...avoided, ...heavy].slice(0, MOST_SHOWN);
}

/** For a command without an allowance: it may load nothing that stands behind a lazy import. */
export function checkLazyImports(project: Project, observation: Observation): Breach[] {
  const { root, workspace, sources } = project;
  const tagged = sourcesUnder(root).filter(
    (fileName) =>
      candidatePattern().test(readSource(fileName)!) && workspace.ownerOf(fileName).lists(fileName),
  );
  return [
    ...new Set([...tagged.map((name) => project.sourceAt(name)), ...sources.values()]),
  ].flatMap((source) =>
    [...source.lazy].flatMap(([stem, { line }]) => {
      const specifier = source.specifiers.get(stem)!;
      const edge = loadOf(project, observation, source, specifier);
      if (!edge) return [];
      return {
        message: `${pathOf(source.fileName)}:${line}: error: "${specifier}" is imported lazily, and '${observation.command.name}' loads it.`,
        chain: chainOf(project, observation, [...observation.graph.chainTo(edge.from), edge]),
      };
    }),
  );
}

/** The import by which the module behind a specifier came in. */
function loadOf(
  { sources }: Project,
  { graph, loaded }: Observation,
  importer: Source,
  specifier: string,
): Edge | undefined {
  const source = importer.resolve(specifier);
  const name = /^(?:@[^/]+\/)?[^/]+/.exec(specifier)![0];
  const home = createRequire(importer.fileName)
    .resolve.paths(name)
    ?.map((folder) => `${folder}/${name}`)
    .find(existsSync);
  const isIt = (edge: Edge): boolean => {
    if (sources.get(edge.from) === importer && stemOf(edge.specifier) === stemOf(specifier)) {
      return true;
    }
    if (source) {
      return loaded.has(edge.to) && (sources.get(edge.to)?.fileName ?? edge.to) === source;
    }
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

function chainOf(project: Project, { graph }: Observation, edges: readonly Edge[]): string[] {
  return edges.flatMap(({ from, to, specifier, stack = [], isRead }) => {
    if (
      graph.packageOf(from) === graph.packageOf(to) ||
      (project.isChunk(from) && graph.isOwn(to))
    ) {
      return [];
    }
    const line = project.placeOfImport(from, specifier)?.line;
    const importer = project.nameOf(from) + (line ? `:${line}` : "");
    const target = specifier === to ? project.nameOf(to) : specifier;
    if (!isRead && !project.sources.get(from)?.lazy.has(stemOf(specifier))) {
      return [`${importer} imports "${target}"`];
    }
    const calls = stack.toReversed().map((frame) => `  at ${frame.replace(`${graph.root}/`, "")}`);
    return [`${importer} reads "${target}"${calls.length ? ", through:" : ""}`, ...calls];
  });
}

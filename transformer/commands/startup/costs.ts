/** Puts a command's time down to the lines of the project, and says what would remove the large costs that stay. */
import { isBuiltin } from "node:module";
import { cached } from "../../core/collections.js";
import { pathOf } from "../../project/set-up/draft.js";
import type { Advice } from "./advise.js";
import type { Profile } from "./profile.js";
import type { Project } from "./project.js";
import type { Place } from "./sources.js";
import { type Edge, moduleOf } from "./trace.js";

/** A cost is large from this share of the run, and from this many milliseconds. */
const LARGE_SHARE = 0.05;
const LARGE_TIME = 5;
/** A package of more files than this spends most of its time on finding and reading them. */
const MANY_FILES = 30;

export interface Cost {
  readonly name: string;
  /** In milliseconds. */
  readonly time: number;
  /** The import or the constant that causes it. */
  readonly file?: string;
  readonly line?: number;
}

interface Item extends Cost {
  readonly owners: readonly string[];
  /** For a package, the project's import that first leads to it. */
  readonly edge: Edge | undefined;
}

export const spotOf = ({ fileName, line }: Place): { file: string; line: number } => ({
  file: pathOf(fileName),
  line,
});

export function ownerName(project: Project, owner: string): string {
  const module = moduleOf(owner);
  const name = project.nameOf(module) || "Node";
  return module === owner ? name : `const ${owner.slice(module.length + 1)} in ${name}`;
}

/** A package goes with those that it loads. The costliest comes first. */
export function itemsOf(
  project: Project,
  { graph, costs }: Profile,
  owners: Iterable<string> = costs.keys(),
): Item[] {
  const items = new Map<string, Item & { time: number; owners: string[] }>();
  for (const owner of owners) {
    const module = moduleOf(owner);
    const edge = graph.isOwn(module)
      ? undefined
      : graph.chainTo(module).findLast(({ from }) => graph.isOwn(from));
    const name = ownerName(project, edge?.to ?? owner);
    const item = cached(items, name, () => {
      const place = edge
        ? project.placeOfImport(edge.from, edge.specifier)
        : project.sources.get(module)?.constants.get(owner.slice(module.length + 1));
      return { name, time: 0, ...(place && spotOf(place)), owners: [], edge };
    });
    item.time += costs.get(owner) ?? 0;
    item.owners.push(owner);
  }
  return [...items.values()].sort((a, b) => b.time - a.time);
}

export function timeAfterLoading({ total, start, costs }: Profile): number {
  return Math.max(
    0,
    [...costs.values()].reduce((rest, cost) => rest - cost, total - start),
  );
}

/** The large costs that are neither put off nor passed over, each once, for the command where it is largest. */
export function remainingCosts({
  project,
  forecasts,
  groups,
  passedOver,
}: Advice): (Cost & { fix: string })[] {
  const tags = new Set([...groups, ...passedOver].flatMap((group) => group.tags));
  const all = forecasts.flatMap((forecast) => {
    const { profile } = forecast;
    const [before, after] = [forecast.running(new Set()), forecast.running(tags)];
    const stays = (owner: string): boolean =>
      after.has(before.has(owner) ? owner : moduleOf(owner));
    const items = itemsOf(project, profile, [...profile.costs.keys()].filter(stays));
    const isLarge = ({ time }: Cost): boolean =>
      time >= Math.max(LARGE_TIME, profile.total * LARGE_SHARE);
    const small = items.filter((item) => !isLarge(item) && project.sources.has(item.owners[0]!));
    const files = {
      name: `${small.length} small files of yours`,
      time: small.reduce((sum, { time }) => sum + time, 0),
    };
    const later = {
      name: `'${profile.command.name}', after loading`,
      time: timeAfterLoading(profile),
    };
    return [
      ...(later.time > profile.total / 3 && !project.runsSources
        ? [{ ...later, fix: "That is the command's own work. 'node --cpu-prof' shows what it is." }]
        : []),
      ...items.filter(isLarge).map((item) => {
        const { owners: _owners, edge: _edge, ...cost } = item;
        return { ...cost, fix: fixFor(project, profile, item) };
      }),
      ...(isLarge(files) && !project.bundle
        ? [{ ...files, fix: "Node finds and reads each by itself. Bundle them." }]
        : []),
    ];
  });
  const kindOf = ({ name }: Cost): string => name.replace(/^\d+ /, "");
  return all
    .sort((a, b) => b.time - a.time)
    .filter((cost, at) => all.findIndex((one) => kindOf(one) === kindOf(cost)) === at);
}

function fixFor(
  project: Project,
  { graph, reads, command, real }: Profile,
  { owners, edge }: Item,
): string {
  const [owner = ""] = owners;
  if (project.isChunk(owner)) {
    return "Node reads and compiles all of this file. Split the bundle, by loading its large commands with import().";
  }
  if (!edge && owner === moduleOf(owner)) {
    return "Its top level takes this long. Move what the command does not need into functions, or into constants that can take a tag.";
  }
  if (edge && isBuiltin(edge.to)) {
    return "An import of Node's own module sets up all of its exports. Use its global if it has one, or process.getBuiltinModule() where it is needed.";
  }
  const isRead = ({ module, use }: Profile["reads"][0]): boolean =>
    edge
      ? graph
          .edgesFrom(module)
          .some(
            ({ to, specifier }) =>
              specifier === use.specifier && graph.packageOf(to) === graph.packageOf(edge.to),
          )
      : owner.endsWith(`#${use.name}`);
  const read = reads.find(isRead);
  if (!read) {
    return "No few tags cut off all the imports that lead to it. Import it in one module only, which a tag can put off.";
  }
  const { module, outline, use } = read;
  const source = project.sources.get(module);
  const node = source ? source.origin(outline, use)?.node : use.node;
  const spot =
    project.nameOf(module) + (node ? `:${(source?.outline ?? outline).lineOf(node)}` : "");
  const files = new Set(real.modules);
  const count = owners.filter((one) => files.has(one)).length;
  const otherwise = !edge
    ? "make it cheaper"
    : count > MANY_FILES
      ? `import a narrower entry of it, or bundle it, since it loads ${count} files`
      : "use a lighter package";
  return use.isAtTop
    ? `${spot} reads it as that file loads. Move the read into the function that needs it, or ${otherwise}.`
    : `'${command.name}' uses it at ${spot}. Do without it there, or ${otherwise}.`;
}

/** What `lazyval startup` prints. */
import { pathOf } from "../../project/set-up/draft.js";
import { count } from "../words.js";
import type { Advice } from "./advise.js";
import type { Tag } from "./candidates.js";
import type { Group } from "./choose.js";
import type { Project } from "./project.js";

const ROWS = 8;
const BAR = 20;

interface Spot {
  readonly file: string;
  readonly line: number;
  readonly kind: Tag["kind"];
  readonly name: string;
}

/** Times are in milliseconds. */
export interface Report {
  readonly total: number;
  readonly modules: number;
  readonly costs: readonly { readonly name: string; readonly time: number }[];
  readonly proposed: readonly {
    readonly saves: number;
    readonly defers: readonly string[];
    readonly tags: readonly Spot[];
  }[];
  readonly passedOver: readonly (Spot & { readonly saves: number; readonly reason: string })[];
}

const rounded = (time: number): number => Math.round(time * 10) / 10;

function ownerName(project: Project, owner: string): string {
  const [, module = "", constant] = /^(.*?)(?:#([^/]*))?$/.exec(owner)!;
  const name = project.nameOf(module) || "Node";
  return constant ? `${constant} in ${name}` : name;
}

export function reportOn(project: Project, { timed, costs, groups, passedOver }: Advice): Report {
  const sumByName = (owners: Iterable<string>): [string, number][] => {
    const sums = new Map<string, number>();
    for (const owner of owners) {
      const name = ownerName(project, owner);
      sums.set(name, (sums.get(name) ?? 0) + (costs.get(owner) ?? 0));
    }
    return [...sums].sort(([, a], [, b]) => b - a);
  };
  const spotsOf = ({ kind, name, places }: Tag): Spot[] =>
    places.map(({ fileName, line }) => ({ file: pathOf(fileName), line, kind, name }));
  const named: [string, number][] = [["Node's own start", timed.start], ...sumByName(costs.keys())];
  const loading = timed.spans.reduce((sum, { start, end }) => sum + end - start, timed.start);
  named.push(["after loading", Math.max(0, timed.end - loading)]);
  const describe = (group: Group): Report["proposed"][0] => ({
    saves: rounded(group.saves),
    defers: sumByName(group.defers).map(([name]) => name),
    tags: group.tags.flatMap(spotsOf),
  });
  return {
    total: rounded(named.reduce((sum, [, time]) => sum + time, 0)),
    modules: project.graph.modules.length,
    costs: named
      .sort(([, a], [, b]) => b - a)
      .map(([name, time]) => ({ name, time: rounded(time) })),
    proposed: groups.map(describe),
    passedOver: passedOver.map(({ tag, saves, reason }) => ({
      ...spotsOf(tag)[0]!,
      saves: rounded(saves),
      reason,
    })),
  };
}

export function format({ total, modules, costs, proposed, passedOver }: Report): string {
  const most = Math.max(costs[0]!.time, ...[...proposed, ...passedOver].map(({ saves }) => saves));
  const row = (time: number, text: string): string =>
    `${time.toFixed(0).padStart(6)} ms  ${"█".repeat(Math.ceil((time / most) * BAR)).padEnd(BAR)}  ${text}`;
  const indent = " ".repeat(BAR + 13);
  const spot = ({ file, line, kind, name }: Spot): string =>
    `${file}:${line}  ${kind === "import" ? `import "${name}"` : `const ${name}`}`;
  const rest = costs.slice(ROWS);
  const saved = proposed.reduce((sum, { saves }) => sum + saves, 0);
  const tags = proposed.flatMap((group) => group.tags).length;
  return [
    `The command takes ${total.toFixed(0)} ms as traced, and loads ${count(modules, "module")}.`,
    "",
    ...costs.slice(0, ROWS).map(({ name, time }) => row(time, name)),
    ...(rest.length
      ? [
          `${rest
            .reduce((sum, { time }) => sum + time, 0)
            .toFixed(0)
            .padStart(6)} ms  in ${rest.length} others`,
        ]
      : []),
    "",
    tags
      ? `${count(tags, "tag")} would save about ${saved.toFixed(0)} ms (${Math.round((saved / total) * 100)}%):\n`
      : "No tag would save anything that is worth it.",
    ...proposed.map((group) => row(group.saves, group.tags.map(spot).join(`\n${indent}`))),
    ...(passedOver.length ? ["", "Passed over:", ""] : []),
    ...passedOver.map((one) => row(one.saves, `${spot(one)}\n${indent}  ${one.reason}`)),
  ].join("\n");
}

/** In the Trace Event Format, which Chrome's performance panel and Perfetto open. */
export function traceEvents(project: Project, { timed }: Advice): object {
  const spans = [{ owner: "", phase: "start", start: 0, end: timed.start }, ...timed.spans];
  return {
    traceEvents: spans.map(({ owner, phase, start, end }) => ({
      name: ownerName(project, owner),
      cat: phase,
      ph: "X",
      pid: 1,
      tid: 1,
      ts: start * 1000,
      dur: (end - start) * 1000,
      args: { module: owner },
    })),
  };
}

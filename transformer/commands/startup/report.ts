/** What `lazyval startup` prints. */
import { count } from "../../project/reports/words.js";
import type { Advice } from "./advise.js";
import type { Group } from "./choose.js";
import type { Command } from "./commands.js";
import {
  type Cost,
  itemsOf,
  ownerName,
  remainingCosts,
  spotOf,
  timeAfterLoading,
} from "./costs.js";
import type { Obstacle, Tag } from "./tags.js";
import type { Comparison, Ratio } from "./timing.js";

const ROWS = 6;
const BAR = 20;
const INDENT = `\n${" ".repeat(BAR + 13)}`;

interface Spot extends Pick<Tag, "kind" | "name"> {
  readonly file: string;
  readonly line: number;
}

/** Times are in milliseconds. A saving is that of the command which gains most. */
export interface Report {
  readonly commands: readonly {
    readonly command: string;
    readonly total: number;
    readonly modules: number;
    readonly costs: readonly Cost[];
    /** With all the proposed tags. */
    readonly saves: number;
  }[];
  readonly proposed: readonly {
    readonly saves: number;
    readonly defers: readonly string[];
    readonly tags: readonly Spot[];
  }[];
  readonly passedOver: readonly (Spot & Obstacle & { readonly saves: number })[];
  readonly remaining: readonly (Cost & { readonly fix: string })[];
}

const spotsOf = ({ kind, name, places }: Tag): Spot[] =>
  places.map((place) => ({ ...spotOf(place), kind, name }));
const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

export function reportOn(advice: Advice): Report {
  const { project, forecasts, groups, passedOver } = advice;
  const describe = ({ saves, defers, tags }: Group): Report["proposed"][0] => {
    const most = saves.indexOf(Math.max(...saves));
    return {
      saves: saves[most]!,
      defers: itemsOf(project, forecasts[most]!.profile, defers[most]).map(({ name }) => name),
      tags: tags.flatMap(spotsOf),
    };
  };
  return {
    commands: forecasts.map(({ profile }, at) => {
      const { command, total, start, loaded } = profile;
      const costs: Cost[] = itemsOf(project, profile).map(
        ({ owners: _owners, edge: _edge, ...cost }) => cost,
      );
      costs.push(
        { name: "Node's own start", time: start },
        {
          name: project.runsSources ? "compiling, and work after loading" : "work after loading",
          time: timeAfterLoading(profile),
        },
      );
      return {
        command: command.name,
        total,
        modules: loaded.size,
        costs: costs.sort((a, b) => b.time - a.time),
        saves: sum(groups.map(({ saves }) => saves[at]!)),
      };
    }),
    proposed: groups.map(describe),
    passedOver: passedOver.map(({ tag, saves, reason, fix }) => ({
      ...spotsOf(tag)[0]!,
      saves: Math.max(...saves),
      reason,
      fix,
    })),
    remaining: remainingCosts(advice),
  };
}

export function format({ commands, proposed, passedOver, remaining }: Report): string {
  const most = Math.max(
    ...commands.map(({ costs }) => costs[0]!.time),
    ...[...proposed, ...passedOver].map(({ saves }) => saves),
  );
  const row = (time: number, ...lines: string[]): string =>
    `${time.toFixed(0).padStart(6)} ms  ${"█".repeat(Math.ceil((time / most) * BAR)).padEnd(BAR)}  ${lines.join(INDENT)}`;
  const spot = ({ file, line, kind, name }: Spot): string =>
    `${file}:${line}  ${kind === "import" ? `import "${name}"` : `${kind === "constant" ? "const" : kind} ${name}`}`;
  const label = ({ name, file, line }: Cost): string =>
    file ? `${name}  (${file}:${line})` : name;
  const section = (heading: string, rows: readonly string[]): string[] =>
    rows.length ? [heading, rows.join("\n")] : [];
  const tags = proposed.flatMap((group) => group.tags).length;
  const shares = commands.map(
    ({ command, saves, total }) => `${Math.round((saves / total) * 100)}% of '${command}'`,
  );
  return [
    ...commands.flatMap(({ command, total, modules, costs }) => {
      const rest = costs.slice(ROWS);
      return section(
        `'${command}' takes ${total.toFixed(0)} ms, and loads ${count(modules, "module")}:`,
        [
          ...costs.slice(0, ROWS).map((cost) => row(cost.time, label(cost))),
          ...(rest.length
            ? [row(sum(rest.map(({ time }) => time)), count(rest.length, "other"))]
            : []),
        ],
      );
    }),
    ...(tags ? [] : ["No tag that can be added would save anything that is worth it."]),
    ...section(
      `${count(tags, "tag")} would save about ${new Intl.ListFormat("en").format(shares)}:`,
      proposed.map((group) => row(group.saves, ...group.tags.map(spot))),
    ),
    ...section(
      "Passed over:",
      passedOver.map((one) => row(one.saves, spot(one), `  ${one.reason}.`, `  ${one.fix}`)),
    ),
    ...section(
      "Out of a tag's reach:",
      remaining.map((cost) => row(cost.time, label(cost), `  ${cost.fix}`)),
    ),
  ].join("\n\n");
}

export function formatTimes({ name }: Command, { cpu, time, verdict, runs }: Comparison): string {
  const line = (label: string, { before, after, ratio, low, high }: Ratio): string =>
    `    ${label}  ${before.toFixed(0)} ms before, ${after.toFixed(0)} ms after: ${ratio.toFixed(2)}× (${low.toFixed(2)} to ${high.toFixed(2)})`;
  return [
    `  ${name}: ${verdict}, in ${runs} pairs of runs`,
    line("CPU time", cpu),
    ...(time ? [line("Time    ", time)] : []),
  ].join("\n");
}

/** The cache serves only what is loaded after the call, so that has to stand in a file of its own. */
export function compileCacheAdvice(entry: string, isEsm: boolean): string {
  const path = JSON.stringify(`./${entry.split("/").at(-1)}`);
  const lines = isEsm
    ? [
        'import module from "node:module";',
        "module.enableCompileCache?.();",
        `await import(${path});`,
      ]
    : ['require("node:module").enableCompileCache?.();', `require(${path});`];
  return `To turn it on, start with a small file beside ${entry}:\n\n${lines.map((line) => `  ${line}`).join("\n")}`;
}

/** In the Trace Event Format, which Chrome's performance panel and Perfetto open. Each command is a process. */
export function traceEvents({ project, forecasts }: Advice): object {
  return {
    traceEvents: forecasts.flatMap(({ profile: { timed, command } }, pid) => [
      { name: "process_name", ph: "M", pid, args: { name: command.name } },
      ...[{ owner: "", phase: "start", start: 0, end: timed.start }, ...timed.spans].map(
        ({ owner, phase, start, end }) => ({
          name: ownerName(project, owner),
          cat: phase,
          ph: "X",
          pid,
          tid: 1,
          ts: start * 1000,
          dur: (end - start) * 1000,
          args: { module: owner },
        }),
      ),
    ]),
  };
}

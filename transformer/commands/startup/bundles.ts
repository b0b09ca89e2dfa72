/** Sees inside a bundle. The build is run once with probes in its modules, and its output is then put back. */
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { append } from "../../core/collections.js";
import { isInProject } from "../../core/files.js";
import { SHIM, specifierIn } from "../../project/lazy-imports/import-modules.js";
import { PROBE } from "../../project/profiling/probe-calls.js";
import type {
  BuildRequest,
  BundledImport,
  BundleRecord,
} from "../../project/profiling/profiled-build.js";
import { BUILD_REQUEST } from "../../project/profiling/request.js";
import { copiesOf, differing, exchange } from "./outputs.js";
import type { Runner } from "./runner.js";
import type { Edge, Trace } from "./trace.js";

export const isUnder = (folders: readonly string[], path: string): boolean =>
  folders.some((folder) => isInProject(folder, path));

/** `look` is called while the instrumented bundle stands where the real one did. `loaded` are the files of that one. */
export async function withProfiledBuild<Result>(
  runner: Runner,
  build: readonly string[],
  loaded: readonly string[],
  look: (record: BundleRecord) => Promise<Result>,
): Promise<Result> {
  const { root, folder } = runner;
  const request = join(folder, "build");
  writeFileSync(request, JSON.stringify({ root, folder } satisfies BuildRequest));
  const real = copiesOf(root, loaded);
  const failure = await runner
    .build(build, "with lazyval's probes in it", { [BUILD_REQUEST]: request })
    .then(
      () => undefined,
      (error: unknown) => error,
    );
  const record = readRecords(folder);
  const profiled = copiesOf(root, loaded);
  try {
    if (failure) throw failure;
    return await look(record);
  } finally {
    const isOutput = (path: string): boolean =>
      isUnder(record.folders, path) || (profiled.get(path)?.bytes.includes(PROBE) ?? true);
    exchange(differing(profiled, real).filter(isOutput), profiled, real);
  }
}

/** One for each format and config of the build. */
function readRecords(folder: string): BundleRecord {
  const all = readdirSync(folder)
    .filter((name) => name.endsWith(".record"))
    .map((name) => JSON.parse(readFileSync(join(folder, name), "utf8")) as Partial<BundleRecord>);
  return {
    folders: all.flatMap(({ folders = [] }) => folders),
    entries: all.flatMap(({ entries = [] }) => entries),
    imports: all.flatMap(({ imports = [] }) => imports),
    texts: Object.assign({}, ...all.map(({ texts }) => texts)) as BundleRecord["texts"],
  };
}

/**
 * The trace as it would be with a file for each module. It includes modules that the bundler has dropped,
 * such as barrels, since the way to those that ran leads through them.
 */
export function unbundled(
  trace: Trace,
  record: BundleRecord,
  isKept: (one: BundledImport) => boolean,
): Trace {
  const { bundled } = trace;
  const isChunk = (module: string): boolean =>
    isUnder(record.folders, module) || Object.values(bundled).includes(module);
  const chunks = new Set(trace.modules.filter(isChunk));
  // Some tools add that prefix, and some take it away.
  const bare = (specifier: string): string => specifier.replace(/^node:/, "");
  const externals = new Map(
    trace.edges.flatMap(({ from, to, specifier }) =>
      chunks.has(from) && !chunks.has(to) ? [[bare(specifier), to]] : [],
    ),
  );
  const importsOf = new Map<string, BundledImport[]>();
  for (const one of record.imports) append(importsOf, one.from, one);

  const edges = new Map<string, Edge>();
  const entries = [...new Set(record.entries)].filter((entry) => entry in bundled);
  const reached = new Set(Object.keys(bundled).filter((module) => !SHIM.test(module)));
  const follow = (from: string, one: BundledImport, isRead = false): void => {
    const { specifier, isStatic, isExternal } = one;
    const to = isExternal ? externals.get(bare(one.to)) : one.to;
    if (!to || (!isExternal && (!isStatic || SHIM.test(to)) && !(to in bundled))) return;
    if (SHIM.test(to)) {
      return importsOf
        .get(to)
        ?.forEach((next) => follow(from, { ...next, specifier: specifierIn(to) }, true));
    }
    if (!isRead && !isKept(one)) return;
    edges.set(`${from}\n${to}`, { from, to, specifier, isRead });
    if (!isExternal) reached.add(to);
  };
  for (const module of reached) for (const one of importsOf.get(module) ?? []) follow(module, one);

  const explained = new Set([...edges.values()].map(({ to }) => to));
  return {
    ...trace,
    modules: [...trace.modules, ...entries, ...reached],
    texts: Object.fromEntries(
      Object.entries(trace.texts).filter(([module]) => !chunks.has(module)),
    ),
    edges: [
      ...trace.edges.filter(({ from, to }) => !chunks.has(from) || !explained.has(to)),
      ...entries
        .filter((to) => !explained.has(to))
        .map((to) => ({ from: bundled[to]!, to, specifier: to })),
      ...edges.values(),
    ],
  };
}

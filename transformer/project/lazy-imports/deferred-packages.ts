/** Which external packages of a finished bundle only lazily imported modules need. */
import { isBuiltin } from "node:module";

export interface BundledModule {
  /** Modules and externals that run before it or when it requires them, in order. */
  readonly imports: readonly string[];
  /** Those of `import()`. */
  readonly later: readonly string[];
  /** Set for the shim of a lazy import. */
  readonly packagesKey: string | undefined;
}

export interface Chunk {
  readonly modules: readonly string[];
  /** The module that it starts, if it is the file of an entry or of an `import()`. */
  readonly entry: string | undefined;
  /** The externals that it loads at its top. */
  readonly externals: readonly string[];
}

export interface ChunkDeferral {
  /** The packages that it is not to load at its top. */
  readonly deferred: ReadonlySet<string>;
  /** Those that it needs at once, though some chunk puts them off. */
  readonly needed: readonly string[];
}

export interface Deferral {
  readonly inChunks: readonly ChunkDeferral[];
  /** By its key, the packages that a lazy import loads first, in the order of their imports. */
  readonly behind: ReadonlyMap<string, readonly string[]>;
}

/** What the roots lead to, short of any lazy import. An id that `modules` lacks is an external. */
export function reachedFrom(
  modules: ReadonlyMap<string, BundledModule>,
  roots: readonly string[],
  next: (module: BundledModule) => readonly string[],
): Set<string> {
  const reached = new Set<string>();
  const pending = roots.toReversed();
  for (let id = pending.pop(); id !== undefined; id = pending.pop()) {
    if (reached.has(id)) continue;
    reached.add(id);
    const module = modules.get(id);
    const targets = module ? next(module) : [];
    pending.push(...targets.filter((target) => !modules.get(target)?.packagesKey).reverse());
  }
  return reached;
}

export const packagesOf = ({ behind }: Deferral): string[] =>
  [...new Set([...behind.values()].flat())].sort();

/** `mustStay` picks, of the packages that could be put off, those that cannot be loaded late. */
export function planDeferral(
  modules: ReadonlyMap<string, BundledModule>,
  chunks: readonly Chunk[],
  mustStay: (packages: string[]) => readonly string[],
): Deferral {
  const homes = new Map(chunks.flatMap((chunk) => chunk.modules.map((id) => [id, chunk])));
  const entries = new Set(chunks.map(({ entry }) => entry));
  // Behind an `import()` that gets no file of its own, a bundler hoists the externals too.
  const next = ({ imports, later }: BundledModule): string[] => [
    ...imports,
    ...later.filter((target) => homes.has(target) && !entries.has(target)),
  ];
  const shims = [...modules].filter(([, { packagesKey }]) => packagesKey);
  const behind = shims.map(
    ([id, { packagesKey }]) => [packagesKey!, reachedFrom(modules, [id], next)] as const,
  );
  const lazy = new Set(behind.flatMap(([, reached]) => [...reached]));
  const named = new Set(shims.flatMap(([, { imports }]) => imports));
  // Most of Node's own modules are there already. A path means something else from a side file, and a URL needs a loader.
  const isWorthIt = (id: string): boolean =>
    isBuiltin(id) ? named.has(id) : /^[\w@#][^:]*$/.test(id);

  // A module behind a lazy import is wrapped, and runs only when another calls for it.
  const reached = chunks.map(({ entry, modules: own }) =>
    reachedFrom(modules, [...own.filter((id) => !lazy.has(id)), ...(entry ? [entry] : [])], next),
  );
  const deferred = chunks.map(({ externals }, at) =>
    externals.filter(
      (id) => !modules.has(id) && lazy.has(id) && isWorthIt(id) && !reached[at]!.has(id),
    ),
  );
  const all = new Set(deferred.flat());
  for (const id of all.size ? mustStay([...all]) : []) all.delete(id);
  const among = (ids: Iterable<string>): string[] => [...ids].filter((id) => all.has(id));
  return {
    inChunks: chunks.map((_, at) => ({
      deferred: new Set(among(deferred[at]!)),
      needed: among(reached[at]!),
    })),
    behind: new Map(behind.map(([key, ids]) => [key, among(ids)])),
  };
}

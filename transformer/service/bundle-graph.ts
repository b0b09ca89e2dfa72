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
  /** The externals that it loads at its top. */
  readonly externals: readonly string[];
}

export interface Deferral {
  /** For each chunk in turn, the packages that it is not to load at its top. */
  readonly inChunks: readonly ReadonlySet<string>[];
  /** By its key, the packages that a lazy import loads first, in the order of their imports. */
  readonly behind: ReadonlyMap<string, readonly string[]>;
}

/** What the roots lead to, short of any lazy import. An id that `modules` lacks is an external. */
export function reachedFrom(
  modules: ReadonlyMap<string, BundledModule>,
  roots: readonly string[],
  next: (module: BundledModule, id: string) => readonly string[],
): Set<string> {
  const reached = new Set<string>();
  const pending = roots.toReversed();
  for (let id = pending.pop(); id !== undefined; id = pending.pop()) {
    if (reached.has(id)) continue;
    reached.add(id);
    const module = modules.get(id);
    const targets = module ? next(module, id) : [];
    pending.push(...targets.filter((target) => !modules.get(target)?.packagesKey).reverse());
  }
  return reached;
}

export const packagesOf = ({ behind }: Deferral): string[] =>
  [...new Set([...behind.values()].flat())].sort();

export function planDeferral(
  modules: ReadonlyMap<string, BundledModule>,
  entries: readonly string[],
  chunks: readonly Chunk[],
): Deferral {
  const homes = new Map(chunks.flatMap((chunk) => chunk.modules.map((id) => [id, chunk])));
  // Within one chunk, a bundler hoists the externals behind `import()` too.
  const next = ({ imports, later }: BundledModule, id: string): string[] => [
    ...imports,
    ...later.filter((target) => homes.has(id) && homes.get(target) === homes.get(id)),
  ];
  const otherChunks = [...modules].flatMap(([id, module]) =>
    module.later.filter((target) => modules.has(target) && !next(module, id).includes(target)),
  );
  const eager = reachedFrom(modules, [...entries, ...otherChunks], next);
  const behind = [...modules].flatMap(([id, { packagesKey }]) =>
    packagesKey ? [[packagesKey, reachedFrom(modules, [id], next)] as const] : [],
  );
  const lazy = new Set(behind.flatMap(([, reached]) => [...reached]));
  const importsOf = (ids: readonly string[]): Set<string> =>
    new Set(ids.flatMap((id) => modules.get(id)?.imports ?? []));
  const named = importsOf([...modules.keys()].filter((id) => modules.get(id)!.packagesKey));
  // Most of Node's own modules are there already. A path means something else from a side file.
  const isWorthIt = (id: string): boolean =>
    isBuiltin(id) ? named.has(id) : /^[\w@#](?!:)/.test(id);

  const inChunks = chunks.map((chunk) => {
    // A module that has nothing but imports may be listed in no chunk.
    const needed = importsOf([...eager].filter((id) => (homes.get(id) ?? chunk) === chunk));
    const own = importsOf(chunk.modules);
    const isOnlyLazy = (id: string): boolean => !needed.has(id) && (!eager.has(id) || own.has(id));
    return new Set(chunk.externals.filter((id) => lazy.has(id) && isWorthIt(id) && isOnlyLazy(id)));
  });
  const isDeferred = (id: string): boolean => inChunks.some((deferred) => deferred.has(id));
  return {
    inChunks,
    behind: new Map(behind.map(([key, reached]) => [key, [...reached].filter(isDeferred)])),
  };
}

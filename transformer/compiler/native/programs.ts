/** One program after another on TypeScript 7, each made from the last where it can be. */
import { cached } from "../../collections.js";
import { SpecifierCache } from "../specifiers.js";
import { readSource } from "../text.js";
import type { Compiler, Import, Overlays } from "../types.js";
import type { Native, Sync } from "./api.js";
import { nativeCompiler } from "./compiler.js";

export interface OpenProgram {
  readonly snapshot: Sync.Snapshot;
  readonly program: Sync.Program<Sync.SyntheticProjectId>;
  /** What the program was made from. */
  readonly shape: Sync.CreateSnapshotProgramParams;
  readonly compiler: Compiler;
}

export class Programs {
  /** The last two stay open, so that they can be compared. */
  readonly #open: OpenProgram[] = [];
  readonly #specifiers = new SpecifierCache();
  #resolved = new Map<string, Import[]>();
  readonly #texts = new Map<string, string | undefined>();

  constructor(
    private readonly native: Native,
    private readonly api: Sync.API,
  ) {}

  /** Without `edited`, anything on disk may have changed. */
  next(
    shape: Sync.CreateSnapshotProgramParams,
    edited?: readonly string[],
    overlays: Overlays = new Map(),
  ): OpenProgram {
    const previous = edited && this.#open.at(-1);
    if (previous) for (const name of edited) this.#texts.delete(name);
    else this.#texts.clear();
    this.#resolved = new Map(previous && this.#resolved);
    for (const name of edited ?? []) this.#resolved.delete(name);
    const isSameShape = previous && JSON.stringify(previous.shape) === JSON.stringify(shape);
    const layer = overlays.size
      ? { fileSystem: this.native.fs.createFileSystemLayer([...overlays]) }
      : {};
    const snapshot = previous
      ? previous.snapshot.update({
          fileNotifications: { changed: [...edited] },
          reconfigurePrograms: isSameShape ? [] : [{ id: previous.program.id, ...shape }],
          ensurePrograms: true,
          ...layer,
        })
      : this.api.createSnapshot({ createPrograms: [shape], ...layer });
    const program =
      snapshot.operation.createdPrograms?.[0] ?? snapshot.getProgram(previous!.program.id)!;
    const read = (name: string): string | undefined =>
      cached(this.#texts, name, () => overlays.get(name) ?? readSource(name));
    const compiler = nativeCompiler(
      this.native,
      this.api,
      program,
      read,
      this.#specifiers,
      this.#resolved,
    );
    if (this.#open.push({ snapshot, program, shape, compiler }) > 2) {
      this.#open.shift()!.snapshot.dispose();
    }
    return this.#open.at(-1)!;
  }

  close(): void {
    for (const { snapshot } of this.#open.splice(0)) snapshot.dispose();
  }
}

/** One program after another on TypeScript 7, each made from the last where it can be. */
import { cached } from "../../core/collections.js";
import { readSource } from "../../core/files.js";
import { SpecifierCache } from "../../core/typescript/specifiers.js";
import type { Native, Sync } from "../../core/typescript/ts7/api.js";
import { ts7Compiler } from "../../core/typescript/ts7/compiler.js";
import type { Compiler, Import } from "../../core/typescript/types.js";
import type { Overlays } from "./project.js";

type Shape = Sync.CreateSnapshotProgramParams;

export interface OpenProgram {
  readonly snapshot: Sync.Snapshot;
  readonly program: Sync.Program<Sync.SyntheticProjectId>;
  /** What the program was made from. */
  readonly shape: Shape;
  readonly compiler: Compiler;
}

interface Extras {
  readonly overlays?: Overlays | undefined;
  readonly mappedExtensions?: readonly string[];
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
    shape: Shape,
    edited?: readonly string[],
    { overlays = new Map(), mappedExtensions }: Extras = {},
  ): OpenProgram {
    const previous = edited && this.#open.at(-1);
    if (previous) for (const name of edited) this.#texts.delete(name);
    else this.#texts.clear();
    this.#resolved = new Map(previous && this.#resolved);
    for (const name of edited ?? []) this.#resolved.delete(name);
    const layer = overlays.size
      ? { fileSystem: this.native.fs.createFileSystemLayer([...overlays]) }
      : {};
    const { snapshot, program } = this.#make(shape, layer, previous, edited);
    const read = (name: string): string | undefined =>
      cached(this.#texts, name, () => overlays.get(name) ?? readSource(name));
    const compiler = ts7Compiler(this.native, this.api, {
      program,
      read,
      specifiers: this.#specifiers,
      resolved: this.#resolved,
      mappedExtensions,
    });
    const made = { snapshot, program, shape, compiler };
    if (this.#open.push(made) > 2) this.#open.shift()!.snapshot.dispose();
    return made;
  }

  close(): void {
    for (const { snapshot } of this.#open.splice(0)) snapshot.dispose();
  }

  /** Made from `base`, it shares the trees of all but the `changed` files, whatever is on disk by now. */
  #make(
    shape: Shape,
    layer: Pick<Sync.CreateSnapshotParams, "fileSystem">,
    base: OpenProgram | undefined,
    changed: readonly string[] = [],
  ): Pick<OpenProgram, "snapshot" | "program"> {
    if (!base) {
      const snapshot = this.api.createSnapshot({ createPrograms: [shape], ...layer });
      return { snapshot, program: snapshot.operation.createdPrograms[0] };
    }
    const { id } = base.program;
    const isSameShape = JSON.stringify(base.shape) === JSON.stringify(shape);
    const snapshot = base.snapshot.update({
      fileNotifications: { changed: [...changed] },
      reconfigurePrograms: isSameShape ? [] : [{ id, ...shape }],
      ensurePrograms: true,
      ...layer,
    });
    return { snapshot, program: snapshot.getProgram(id)! };
  }
}

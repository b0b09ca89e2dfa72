/** One program after another on TypeScript 7, each made from the last where it can be. */
import { cached } from "../../collections.js";
import { SpecifierCache } from "../specifiers.js";
import { readSource } from "../text.js";
import type { Compiler, Import, Overlays } from "../types.js";
import type { Native, Sync } from "./api.js";
import { ts7Compiler } from "./compiler.js";

type Shape = Sync.CreateSnapshotProgramParams;

interface Made {
  readonly snapshot: Sync.Snapshot;
  readonly program: Sync.Program<Sync.SyntheticProjectId>;
  /** What the program was made from. */
  readonly shape: Shape;
}

export interface OpenProgram extends Made {
  readonly compiler: Compiler;
}

export class Programs {
  /** The last two stay open, so that they can be compared. Each may be followed by itself with libraries. */
  readonly #open: Made[][] = [];
  readonly #specifiers = new SpecifierCache();
  #resolved = new Map<string, Import[]>();
  readonly #texts = new Map<string, string | undefined>();

  /** Without `hasLibraries`, TypeScript's own are left unread until a compiler needs types. */
  constructor(
    private readonly native: Native,
    private readonly api: Sync.API,
    private hasLibraries = true,
  ) {}

  /** Without `edited`, anything on disk may have changed. */
  next(shape: Shape, edited?: readonly string[], overlays: Overlays = new Map()): OpenProgram {
    const previous = edited && this.#open.at(-1)?.at(-1);
    if (previous) for (const name of edited) this.#texts.delete(name);
    else this.#texts.clear();
    this.#resolved = new Map(previous && this.#resolved);
    for (const name of edited ?? []) this.#resolved.delete(name);
    const layer = overlays.size
      ? { fileSystem: this.native.fs.createFileSystemLayer([...overlays]) }
      : {};
    const first = this.#make(
      this.hasLibraries ? shape : withoutLibraries(shape),
      layer,
      previous,
      edited,
    );
    const stages = [first];
    const typed = (): Sync.Program => {
      this.hasLibraries = true;
      return (first.shape === shape ? first : (stages[1] ??= this.#make(shape, layer, first)))
        .program;
    };
    const read = (name: string): string | undefined =>
      cached(this.#texts, name, () => overlays.get(name) ?? readSource(name));
    const compiler = ts7Compiler(this.native, this.api, {
      program: first.program,
      typed,
      read,
      specifiers: this.#specifiers,
      resolved: this.#resolved,
    });
    if (this.#open.push(stages) > 2) dispose(this.#open.shift()!);
    return { ...first, compiler };
  }

  close(): void {
    dispose(this.#open.splice(0).flat());
  }

  /** Made from `base`, it shares the trees of all but the `changed` files, whatever is on disk by now. */
  #make(
    shape: Shape,
    layer: Pick<Sync.CreateSnapshotParams, "fileSystem">,
    base: Made | undefined,
    changed: readonly string[] = [],
  ): Made {
    if (!base) {
      const snapshot = this.api.createSnapshot({ createPrograms: [shape], ...layer });
      return { snapshot, program: snapshot.operation.createdPrograms[0], shape };
    }
    const { id } = base.program;
    const isSameShape = JSON.stringify(base.shape) === JSON.stringify(shape);
    const snapshot = base.snapshot.update({
      fileNotifications: { changed: [...changed] },
      reconfigurePrograms: isSameShape ? [] : [{ id, ...shape }],
      ensurePrograms: true,
      ...layer,
    });
    return { snapshot, program: snapshot.getProgram(id)!, shape };
  }
}

function withoutLibraries(shape: Shape): Shape {
  return { ...shape, compilerOptions: { ...shape.compilerOptions, noLib: true, lib: undefined } };
}

function dispose(programs: readonly Made[]): void {
  for (const { snapshot } of programs) snapshot.dispose();
}

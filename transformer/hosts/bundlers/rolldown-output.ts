/** Keeps the external packages behind lazy imports out of the top of Rolldown's chunks. */
import { dirname, extname, resolve } from "node:path";
import { specifiersIn } from "../../compiler/specifiers.js";
import { isDeclarationName } from "../../compiler/text.js";
import { bundleFolder, deferPackages } from "../../service/bundle-chunks.js";
import { type Deferral, packagesOf, planDeferral } from "../../service/bundle-graph.js";
import type { Bundle } from "../../service/bundle.js";
import { eagerNotice, packagesKeyOf } from "../../service/shims.js";
import { sideFileCheck } from "../../service/side-conditions.js";
import type { SideFolder } from "../../service/side-files.js";

interface OutputOptions {
  readonly format?: string;
  readonly dir?: string;
  readonly file?: string;
  readonly paths?: unknown;
  readonly preserveModules?: boolean;
  readonly sourcemap?: unknown;
}

interface Chunk {
  readonly fileName: string;
  readonly facadeModuleId: string | null;
  readonly moduleIds: readonly string[];
  readonly imports: readonly string[];
}

interface Context {
  getModuleIds(): Iterable<string>;
  getModuleInfo(id: string): {
    readonly code: string | null;
    readonly importedIds: readonly string[];
    readonly dynamicallyImportedIds: readonly string[];
  } | null;
  emitFile(file: { type: "asset"; fileName: string; source: string }): void;
}

interface Rendering {
  readonly deferral: Deferral;
  readonly chunks: readonly string[];
  readonly folder: SideFolder | undefined;
}

export class RolldownOutput {
  readonly #check = sideFileCheck();
  readonly #hoists = eagerNotice(
    "Rolldown, with an external module and `paths` or a platform other than Node,",
  );
  #isForNode = false;
  #options: OutputOptions = {};
  #rendering: Rendering | undefined;

  get #isCommonJs(): boolean {
    return /^(?:cjs|commonjs)$/.test(this.#options.format ?? "");
  }

  /** With `preserveModules`, each module is a file that runs as soon as it is loaded. */
  get canWrap(): boolean {
    return !this.#options.preserveModules;
  }

  get #canDefer(): boolean {
    const { format = "es", paths } = this.#options;
    return !paths && (this.#isCommonJs || (this.#isForNode && /^(?:es|esm|module)$/.test(format)));
  }

  /** Rolldown builds anew for each output, so its options are known by the time of a transform. */
  defersPackages(): boolean {
    const { dir = "dist", file } = this.#options;
    return this.#canDefer && (this.#isCommonJs || this.#check(resolve(file ? dirname(file) : dir)));
  }

  hooks(bundle: Bundle): object {
    const render = (
      context: Context,
      code: string,
      chunk: Chunk,
      all: Record<string, Chunk>,
    ): object | undefined =>
      this.#render(
        bundle,
        (this.#rendering ??= this.#plan(context, Object.values(all))),
        code,
        chunk,
      );
    const sideFiles = (): Iterable<[string, string]> => this.#rendering?.folder?.files() ?? [];
    return {
      options: ({ platform }: { platform?: string }) =>
        void (this.#isForNode = platform === "node"),
      outputOptions: (options: OutputOptions) => void (this.#options = options),
      renderStart: () => void (this.#rendering = undefined),
      renderChunk(
        this: Context,
        code: string,
        chunk: Chunk,
        _: unknown,
        meta: { chunks: Record<string, Chunk> },
      ) {
        return render(this, code, chunk, meta.chunks);
      },
      generateBundle(this: Context): void {
        for (const [fileName, source] of sideFiles()) {
          this.emitFile({ type: "asset", fileName, source });
        }
      },
    };
  }

  #plan(context: Context, all: readonly Chunk[]): Rendering {
    // tsdown makes declarations in the same build.
    const chunks = all.filter(({ fileName }) => !isDeclarationName(fileName));
    const ids = [...context.getModuleIds()].sort();
    const infos = new Map(
      (ids.some(packagesKeyOf) ? ids : []).flatMap((id) => {
        const info = context.getModuleInfo(id);
        // An external has no code.
        return typeof info?.code === "string" ? [[id, info] as const] : [];
      }),
    );
    const deferral = planDeferral(
      new Map(
        [...infos].map(([id, { code, importedIds, dynamicallyImportedIds: later }]) => {
          const imports = importedIds.filter(
            (one) => infos.has(one) || !isOnlyRequired(code!, one),
          );
          return [id, { imports, later, packagesKey: packagesKeyOf(id) }];
        }),
      ),
      chunks.map(({ moduleIds, imports, facadeModuleId }) => ({
        entry: facadeModuleId ?? undefined,
        modules: moduleIds,
        externals: imports,
      })),
    );
    const names = chunks.map(({ fileName }) => fileName);
    const folder = this.#isCommonJs
      ? undefined
      : bundleFolder(".", deferral, extname(names[0] ?? ""));
    return { deferral, chunks: names, folder };
  }

  #render(
    bundle: Bundle,
    { deferral, chunks, folder }: Rendering,
    code: string,
    { fileName }: Chunk,
  ): object | undefined {
    const own = deferral.inChunks[chunks.indexOf(fileName)];
    if (!own || !packagesOf(deferral).length) return undefined;
    if (!this.defersPackages()) return this.#canDefer ? undefined : this.#hoists();
    const { compiler } = bundle.sessions[0]!.pipeline;
    const text = deferPackages(compiler, deferral, { path: fileName, code, folder, ...own });
    const map = text && this.#options.sourcemap ? text.generateMap({ hires: true }) : null;
    return text && { code: text.toString(), map };
  }
}

/** Such an external is not hoisted, and may be an optional one that is not even there. */
function isOnlyRequired(code: string, external: string): boolean {
  const uses = code.includes("require")
    ? specifiersIn(code).filter(({ text }) => text === external)
    : [];
  return uses.length > 0 && uses.every(({ form }) => form === "require()" || form === "import()");
}

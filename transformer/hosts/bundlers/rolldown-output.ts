/** Keeps the external packages behind lazy imports out of the top of Rolldown's chunks. */
import { dirname, extname, resolve } from "node:path";
import { specifiersIn } from "../../compiler/specifiers.js";
import { isDeclarationName } from "../../compiler/text.js";
import { AwaitingPackages } from "../../service/awaiting-packages.js";
import { bundleFolder, deferPackages } from "../../service/bundle-chunks.js";
import {
  type BundledModule,
  type Deferral,
  packagesOf,
  planDeferral,
} from "../../service/bundle-graph.js";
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

const isCommonJs = ({ format = "" }: OutputOptions): boolean => /^(?:cjs|commonjs)$/.test(format);

/** tsdown runs the builds of all formats at once with one plugin, so what is known of one is kept by its options. */
export class RolldownOutput {
  /** Whether any of the builds may put off packages. */
  defersPackages = false;
  /** With `preserveModules`, each module is a file that runs as soon as it is loaded. */
  canWrap = true;
  readonly #forNode = new WeakSet<OutputOptions>();
  readonly #renderings = new Map<OutputOptions, Rendering | undefined>();
  readonly #awaiting = new AwaitingPackages();
  readonly #check = sideFileCheck();
  readonly #hoists = eagerNotice(
    "Rolldown, with an external module and `paths` or a platform other than Node,",
  );

  hooks(bundle: Bundle): object {
    const renderings = this.#renderings;
    const plan = this.#plan.bind(this);
    return {
      options: ({ platform }: { platform?: string }): void => {
        this.defersPackages ||= platform === "node";
      },
      // Rolldown builds anew for each output, so this comes before the transforms.
      outputOptions: (options: OutputOptions): void => {
        this.defersPackages ||= isCommonJs(options);
        this.canWrap &&= !options.preserveModules;
      },
      renderStart: (options: OutputOptions, { platform }: { platform?: string }): void => {
        if (platform === "node") this.#forNode.add(options);
      },
      renderChunk(
        this: Context,
        code: string,
        { fileName }: Chunk,
        options: OutputOptions,
        { chunks }: { chunks: Record<string, Chunk> },
      ): object | undefined {
        if (!renderings.has(options)) {
          renderings.set(options, plan(this, options, Object.values(chunks)));
        }
        const { deferral, chunks: names, folder } = renderings.get(options) ?? {};
        const own = deferral?.inChunks[names!.indexOf(fileName)];
        if (!own) return undefined;
        const { compiler } = bundle.sessions[0]!.pipeline;
        const text = deferPackages(compiler, deferral, { path: fileName, code, folder, ...own });
        return (
          text && {
            code: text.toString(),
            map: options.sourcemap ? text.generateMap({ hires: true }) : null,
          }
        );
      },
      generateBundle: {
        // Vite drops the assets that a server's build has by then.
        order: "post",
        handler(this: Context, options: OutputOptions): void {
          for (const [fileName, source] of renderings.get(options)?.folder?.files() ?? []) {
            this.emitFile({ type: "asset", fileName, source });
          }
          renderings.delete(options);
        },
      },
    };
  }

  /** Undefined if the chunks stay as they are. */
  #plan(context: Context, options: OutputOptions, all: readonly Chunk[]): Rendering | undefined {
    // tsdown makes declarations in the same build.
    const chunks = all.filter(({ fileName }) => !isDeclarationName(fileName));
    const { format = "es", dir = "dist", file, paths } = options;
    const isEsmForNode = /^(?:es|esm|module)$/.test(format) && this.#forNode.has(options);
    const root = resolve(file ? dirname(file) : dir);
    const deferral = planDeferral(
      modulesOf(context),
      chunks.map(({ moduleIds, imports, facadeModuleId }) => ({
        entry: facadeModuleId ?? undefined,
        modules: moduleIds,
        externals: imports,
      })),
      (packages) => (isEsmForNode ? this.#awaiting.among(packages, root) : []),
    );
    if (!packagesOf(deferral).length) return undefined;
    if (paths || !(isEsmForNode || isCommonJs(options))) return this.#hoists();
    if (isEsmForNode && !this.#check(root)) return undefined;
    const names = chunks.map(({ fileName }) => fileName);
    const folder = isEsmForNode ? bundleFolder(".", deferral, extname(names[0]!)) : undefined;
    return { deferral, chunks: names, folder };
  }
}

/** Empty for a build without lazy imports. */
function modulesOf(context: Context): Map<string, BundledModule> {
  const ids = [...context.getModuleIds()].sort();
  const infos = new Map(
    (ids.some(packagesKeyOf) ? ids : []).flatMap((id) => {
      const info = context.getModuleInfo(id);
      // An external has no code.
      return typeof info?.code === "string" ? [[id, info] as const] : [];
    }),
  );
  return new Map(
    [...infos].map(([id, { code, importedIds, dynamicallyImportedIds: later }]) => {
      const imports = importedIds.filter((one) => infos.has(one) || !isOnlyRequired(code!, one));
      return [id, { imports, later, packagesKey: packagesKeyOf(id) }];
    }),
  );
}

/** Such an external is not hoisted, and may be an optional one that is not even there. */
function isOnlyRequired(code: string, external: string): boolean {
  const uses = code.includes("require")
    ? specifiersIn(code).filter(({ text }) => text === external)
    : [];
  return uses.length > 0 && uses.every(({ form }) => form === "require()" || form === "import()");
}

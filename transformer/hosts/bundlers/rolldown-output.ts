/** Keeps the external packages behind lazy imports out of the top of Rolldown's chunks. */
import { extname } from "node:path";
import type MagicString from "magic-string";
import { cached } from "../../core/collections.js";
import type { Loading } from "../../core/features/imports/sites.js";
import { isDeclarationName } from "../../core/files.js";
import { specifiersIn } from "../../core/typescript/specifiers.js";
import { hasTopLevelAwait } from "../../core/typescript/tree.js";
import type { Compiler } from "../../core/typescript/types.js";
import type { Bundle } from "../../project/bundles/bundle.js";
import { AwaitingPackages } from "../../project/lazy-imports/awaiting-packages.js";
import {
  type BundledModule,
  type Deferral,
  packagesOf,
  planDeferral,
} from "../../project/lazy-imports/deferred-packages.js";
import { packagesKeyOf } from "../../project/lazy-imports/import-modules.js";
import { bundleFolder, deferPackages } from "../../project/lazy-imports/rewrite-chunks.js";
import { sideFileCheck } from "../../project/lazy-imports/side-file-check.js";
import { SideFolder } from "../../project/lazy-imports/side-files.js";
import { eagerNotice, notice } from "../../project/reports/notices.js";
import { loadShimFiles, withShimNames } from "./rolldown-modules.js";
import {
  type Chunk,
  isCommonJs,
  isEsm,
  type OutputContext as Context,
  type OutputOptions,
  rootOf,
} from "./rolldown-types.js";

interface Rendering {
  readonly deferral: Deferral;
  readonly chunks: readonly string[];
  readonly folder: SideFolder | undefined;
}

/** tsdown runs the builds of all formats at once with one plugin, so what is known of one is kept by its options. */
export class RolldownOutput {
  /** Whether any of the builds may put off packages. */
  defersPackages = false;
  readonly #ways = new Set<"shim" | "shim file">();
  readonly #forNode = new WeakSet<OutputOptions>();
  readonly #renderings = new Map<OutputOptions, Rendering | undefined>();
  readonly #awaiting = new AwaitingPackages();
  readonly #check = sideFileCheck();
  readonly #hoists = eagerNotice("Rolldown, for a platform other than Node or with `paths`,");
  readonly #awaits = notice("A @lazy import that leads to a top-level await loads as usual here.");

  /** Undefined if only some of the outputs have `preserveModules`. */
  loadsBy(): Loading["by"] | undefined {
    return this.#ways.size > 1 ? undefined : ([...this.#ways][0] ?? "shim");
  }

  hooks(bundle: Bundle): object {
    const renderings = this.#renderings;
    const plan = this.#plan.bind(this);
    const renderModule = this.#renderModule.bind(this);
    return {
      options: ({ platform }: { platform?: string }): void => {
        this.defersPackages ||= platform === "node";
      },
      // Rolldown builds anew for each output, so this comes before the transforms.
      outputOptions: (options: OutputOptions): OutputOptions | undefined => {
        this.defersPackages ||= isCommonJs(options);
        this.#ways.add(options.preserveModules ? "shim file" : "shim");
        return options.preserveModules ? withShimNames(options) : undefined;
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
        const rewrite = (): MagicString | undefined => {
          const { compiler } = bundle.sessions[0]!.pipeline;
          if (options.preserveModules) {
            return renderModule(this, compiler, options, chunks, fileName, code);
          }
          const {
            deferral,
            chunks: names,
            folder,
          } = cached(renderings, options, () => plan(this, options, Object.values(chunks))) ?? {};
          const own = deferral?.inChunks[names!.indexOf(fileName)];
          return own && deferPackages(compiler, deferral, { path: fileName, code, folder, ...own });
        };
        const text = bundle.sessions.length ? rewrite() : undefined;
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

  #renderModule(
    context: Context,
    compiler: Compiler,
    options: OutputOptions,
    chunks: Record<string, Chunk>,
    fileName: string,
    code: string,
  ): MagicString | undefined {
    const folder = new SideFolder(".", fileName, extname(fileName) === ".mjs" ? ".mjs" : ".js");
    const text = loadShimFiles(fileName, code, options, folder, (shimFile) => {
      if (!this.#forNode.has(options)) return !!this.#hoists();
      const reached = new Set([shimFile]);
      for (const name of reached) for (const next of chunks[name]?.imports ?? []) reached.add(next);
      const sources = [...reached].flatMap((name) => chunks[name]?.moduleIds ?? []);
      if (sources.some((id) => hasTopLevelAwait(compiler, context.getModuleInfo(id)?.code ?? ""))) {
        return !!this.#awaits();
      }
      const packages = [...reached].filter((name) => !chunks[name]);
      return (
        this.#check(rootOf(options)) && !this.#awaiting.among(packages, rootOf(options)).length
      );
    });
    for (const [name, source] of folder.files()) {
      context.emitFile({ type: "asset", fileName: name, source });
    }
    return text;
  }

  /** Undefined if the chunks stay as they are. */
  #plan(context: Context, options: OutputOptions, all: readonly Chunk[]): Rendering | undefined {
    // tsdown makes declarations in the same build.
    const chunks = all.filter(({ fileName }) => !isDeclarationName(fileName));
    const isEsmForNode = isEsm(options) && this.#forNode.has(options);
    const root = rootOf(options);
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
    if (options.paths || !(isEsmForNode || isCommonJs(options))) return this.#hoists();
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

/** What is done to esbuild's finished output for the sake of lazy imports. */
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, extname, posix, resolve } from "node:path";
import MagicString from "magic-string";
import { changeInlineMap, mapAfter } from "../../core/emit/maps.js";
import type { Loading } from "../../core/features/imports/sites.js";
import { isJavaScriptName, slashes } from "../../core/files.js";
import { specifiersIn } from "../../core/typescript/specifiers.js";
import { type Bundle, moduleOf } from "../../project/bundles/bundle.js";
import { AwaitingPackages } from "../../project/lazy-imports/awaiting-packages.js";
import {
  type BundledModule,
  packagesOf,
  planDeferral,
  reachedFrom,
} from "../../project/lazy-imports/deferred-packages.js";
import { packagesKeyOf } from "../../project/lazy-imports/import-modules.js";
import { bundleFolder, deferPackages } from "../../project/lazy-imports/rewrite-chunks.js";
import { sideFileCheck } from "../../project/lazy-imports/side-file-check.js";
import {
  folderOf,
  redirections,
  writeFolder,
} from "../../project/lazy-imports/side-file-output.js";
import { eagerNotice } from "../../project/reports/notices.js";
import { toJavaScript } from "../../project/sessions/to-javascript.js";
import type { Build, Metafile, OutputFile } from "./esbuild-types.js";

export class EsbuildOutput {
  readonly #awaiting = new AwaitingPackages();
  readonly #check = sideFileCheck();
  readonly #hoists = eagerNotice(
    "esbuild, with an external module in ESM that it does not write to disk for Node,",
  );
  /** To shake or split CommonJS, tsup asks for ESM and converts it afterwards. */
  readonly #isConverted: boolean;
  readonly #isEsm: boolean;
  readonly #root: string | undefined;

  constructor(private readonly build: Build) {
    const { format, platform, bundle, define, write, outdir, outfile } = build.initialOptions;
    this.#isEsm = format ? format === "esm" : !bundle || platform === "neutral";
    this.#isConverted = this.#isEsm && define?.TSUP_FORMAT === '"cjs"';
    // tsup writes what it is given. Others may keep only the first file.
    const isWritten = write !== false || !!define?.TSUP_FORMAT;
    const folder = outdir ?? (outfile && dirname(outfile));
    this.#root = isWritten && folder && platform === "node" ? this.#pathOf(folder) : undefined;
  }

  loadsBy(): Loading["by"] | undefined {
    const { bundle, format } = this.build.initialOptions;
    if (bundle) return "shim";
    if (format === "cjs" || this.#isConverted) return "require";
    return this.#takesSideFiles() ? "side files" : undefined;
  }

  /** Other formats require an external module only when its importer starts. */
  defersPackages(): boolean {
    return this.#isConverted || this.#takesSideFiles();
  }

  #takesSideFiles(): boolean {
    return this.#isEsm && !!this.#root && this.#check(this.#root);
  }

  #pathOf(path: string): string {
    return slashes(resolve(this.build.initialOptions.absWorkingDir ?? "", path));
  }

  finish(bundle: Bundle, metafile: Metafile, files: readonly OutputFile[] | undefined): void {
    const outputs = Object.entries(metafile.outputs).filter(([name]) => isJavaScriptName(name));
    const edit = (name: string, change: (code: string) => MagicString | undefined): void =>
      this.#edit(metafile, files, name, change);
    if (!this.build.initialOptions.bundle) {
      for (const [name, { entryPoint }] of this.#root ? outputs : []) {
        edit(name, (code) => this.#redirect(bundle, this.#pathOf(name), entryPoint, code));
      }
    } else if (this.#isEsm && Object.keys(metafile.inputs).some(packagesKeyOf)) {
      const modules = this.#modulesOf(bundle, metafile);
      // Without splitting, each entry has its own copy of every module.
      const groups = this.build.initialOptions.splitting ? [outputs] : outputs.map((one) => [one]);
      for (const group of groups) this.#defer(bundle, modules, group, edit);
    }
  }

  #redirect(
    bundle: Bundle,
    output: string,
    entry: string | undefined,
    code: string,
  ): MagicString | undefined {
    const source = entry && this.#pathOf(entry);
    const imports = (source && bundle.sessionFor(source)?.pipeline.lazyImportsOf(source)) || [];
    const folder = folderOf(output, this.#root);
    const edits = redirections(output, code, imports, folder);
    writeFolder(folder);
    return edits.length
      ? edits.reduce(
          (all, { start, end, text }) => all.update(start, end, text),
          new MagicString(code),
        )
      : undefined;
  }

  #defer(
    bundle: Bundle,
    modules: ReadonlyMap<string, BundledModule>,
    outputs: readonly [string, Metafile["outputs"][string]][],
    edit: (name: string, change: (code: string) => MagicString | undefined) => void,
  ): void {
    const deferral = planDeferral(
      modules,
      outputs.map(([, { inputs, imports, entryPoint }]) => ({
        entry: entryPoint,
        modules: Object.keys(inputs),
        externals: imports.flatMap((one) =>
          one.external && one.kind === "import-statement" ? one.path : [],
        ),
      })),
      (packages) =>
        !this.#isConverted && this.#takesSideFiles()
          ? this.#awaiting.among(packages, this.#root!)
          : [],
    );
    if (!packagesOf(deferral).length) return;
    if (!this.defersPackages()) return this.#root ? undefined : this.#hoists();
    const folder = this.#isConverted
      ? undefined
      : bundleFolder(this.#root!, deferral, extname(outputs[0]![0]));
    const { compiler } = bundle.sessions[0]!.pipeline;
    for (const [index, [name]] of outputs.entries()) {
      const chunk = { path: this.#pathOf(name), ...deferral.inChunks[index]!, folder };
      edit(name, (code) => deferPackages(compiler, deferral, { ...chunk, code }));
    }
    if (folder) writeFolder(folder);
  }

  #modulesOf(bundle: Bundle, metafile: Metafile): Map<string, BundledModule> {
    const modules = graphOf(metafile);
    const shims = [...modules.keys()].filter(packagesKeyOf);
    const lazy = reachedFrom(modules, shims, ({ imports }) => imports);
    // esbuild lists an import of mere types as an external, which would seem to be needed at the start.
    for (const [id, module] of modules) {
      const isInDoubt = (target: string): boolean => !modules.has(target) && lazy.has(target);
      if (lazy.has(id) || !/\.[cm]?tsx?$/.test(id) || !module.imports.some(isInDoubt)) continue;
      const source = moduleOf(this.#pathOf(id));
      const session = bundle.sessionOf(source);
      if (!session) continue;
      const lowered = session.lower(source.fileName, () => {});
      const kept = specifiersIn(toJavaScript(session, source.fileName, lowered, "esm").code).map(
        ({ text }) => text,
      );
      const written = specifiersIn(session.find(source.fileName).text).map(({ text }) => text);
      const imports = module.imports.filter(
        (one) => kept.includes(one) || !written.includes(one) || !isInDoubt(one),
      );
      modules.set(id, { ...module, imports });
    }
    return modules;
  }

  /** Changes an output and its source map, in memory or on disk. */
  #edit(
    metafile: Metafile,
    files: readonly OutputFile[] | undefined,
    name: string,
    change: (code: string) => MagicString | undefined,
  ): void {
    const update = (output: string, next: (text: string) => string): void => {
      const path = this.#pathOf(output);
      const file = files?.find((one) => slashes(one.path) === path);
      const before = file?.text ?? readFileSync(path, "utf8");
      const after = next(before);
      if (after === before) return;
      if (file) file.contents = Buffer.from(after);
      else writeFileSync(path, after);
    };
    update(name, (code) => {
      const text = change(code);
      if (!text) return code;
      const follow = (json: string): string =>
        mapAfter(json, text.generateDecodedMap({ hires: true }));
      if (metafile.outputs[`${name}.map`]) update(`${name}.map`, follow);
      return changeInlineMap(text.toString(), follow);
    });
  }
}

/** An external keeps its specifier for an id. One that is only required is not hoisted, and is left out. */
function graphOf({ inputs }: Metafile): Map<string, BundledModule> {
  return new Map(
    Object.entries(inputs).map(([id, { imports }]) => {
      const targets = (...kinds: string[]): string[] =>
        imports
          .filter(
            ({ kind, external }) =>
              kinds.includes(kind) && (!external || kind === "import-statement"),
          )
          .map(({ path }) => path);
      // A path with a variable in it stands for all files of a folder.
      const matched = imports.flatMap(({ path }) => {
        const start = path.includes("*") && posix.join(id, "..", path.split("*")[0]!);
        return start
          ? Object.keys(inputs).filter((other) => other.startsWith(start.replace(/^\.\/$/, "")))
          : [];
      });
      const later = [...targets("dynamic-import"), ...matched];
      return [
        id,
        {
          imports: targets("import-statement", "require-call"),
          later,
          packagesKey: packagesKeyOf(id),
        },
      ];
    }),
  );
}

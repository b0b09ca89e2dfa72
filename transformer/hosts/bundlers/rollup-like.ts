/** What the plugins for Rollup, Rolldown and Vite share. */
import { existsSync } from "node:fs";
import { forCoverage } from "../../core/emit/coverage.js";
import type { SourceMap } from "../../core/emit/pieces.js";
import { isDeclarationName, isInPackage, manifestOf, slashes } from "../../core/files.js";
import {
  Bundle,
  isAsset,
  type Module,
  moduleOf,
  refuseTagsIn,
} from "../../project/bundles/bundle.js";
import type { ForeignModule } from "../../project/bundles/uncompiled-module.js";
import { hasScripts } from "../../project/components/scripts.js";
import { SHIM, shimFor } from "../../project/lazy-imports/import-modules.js";
import { importsIn } from "../../project/sessions/resolution-check.js";
import type { Session } from "../../project/sessions/session.js";
import type { DevServer } from "./dev-server.js";
import type { RolldownOutput } from "./rolldown-output.js";

export interface Context {
  warn(message: string): void;
  addWatchFile(file: string): void;
  resolve(
    specifier: string,
    importer: string,
    options?: object,
  ): Promise<{ id: string; external?: unknown } | null>;
  readonly meta: { readonly watchMode: boolean };
}

export type Transformed = { code: string; map: SourceMap | string | null } | undefined;

export const SCRIPT = /\.[cm]?[jt]sx?(?:[?&]|$)/;

/** One plugin's state, from build to build. */
export class Builder {
  server: DevServer | undefined;
  measuresCoverage = (): boolean => false;
  #builds = 0;

  constructor(readonly bundle: Bundle) {}

  start(): void {
    if (this.#builds++) this.bundle.refresh(undefined, !this.server);
  }

  watch(context: Context, session: Session, fileNames: readonly string[]): void {
    if (this.server) return this.server.watch(session);
    if (!context.meta.watchMode) return;
    const inputs = fileNames.map((name) => session.inputsOf(name));
    for (const file of inputs.flatMap(({ files, absent }) => [...files, ...absent])) {
      context.addWatchFile(file);
    }
  }

  /** Whether a cache may serve a module by its own text. If so, it is watched as if we had been asked for it. */
  isSelfContained(id: string, code: string): boolean {
    const module = moduleOf(id);
    const { fileName } = module;
    const session = this.bundle.sessionOf(module);
    if (!session) {
      const mayImport =
        module.isOnDisk && !isInPackage(fileName) && importsIn(fileName, code).length > 0;
      return !mayImport && !hasScripts(fileName);
    }
    const { key } = session.find(fileName);
    if (
      session.pipeline.analysis.mayConcern(key) ||
      this.bundle.resolution.unresolvedIn(fileName).length
    ) {
      return false;
    }
    session.noteServed(fileName);
    this.server?.watch(session);
    return true;
  }

  /** `code` is the module as the bundler takes it, and `targets` its imports, if they are resolved already. */
  async checkImports(
    context: Context,
    id: string,
    code: () => string,
    targets?: readonly string[],
  ): Promise<void> {
    const { resolution } = this.bundle;
    const module = moduleOf(id);
    const { fileName } = module;
    if (!module.isOnDisk || isInPackage(fileName) || (isAsset(module) && !SHIM.test(id))) return;
    const isInDoubt =
      targets?.some((target) => resolution.mayBeUnseen(fileName, slashes(target.split("?")[0]!))) ??
      true;
    await resolution.checkAll(
      [...(isInDoubt ? importsIn(fileName, code()) : []), ...resolution.unresolvedAround(fileName)],
      async ({ specifier, importer }) => {
        const found = await context.resolve(specifier, importer);
        return found && !found.external ? moduleOf(found.id).fileName : undefined;
      },
    );
  }

  transform(context: Context, id: string, code: string): Transformed {
    const module = moduleOf(id);
    const { fileName } = module;
    if (isDeclarationName(fileName)) return this.#tagDeclarations(module, code);
    const session = this.bundle.sessionOf(module);
    if (!session) return void refuseTagsIn(module, code);
    try {
      const lowered = this.bundle.lower(session, module, code, (text) => context.warn(text));
      if (!lowered || !this.measuresCoverage()) {
        return lowered && { code: lowered.code, map: lowered.map() };
      }
      return forCoverage(session.pipeline.compiler, session.parse(fileName), lowered);
    } finally {
      this.watch(context, session, [fileName]);
    }
  }

  foreign(context: Context, id: string, code: string): ForeignModule | undefined {
    const foreign = this.bundle.foreign(moduleOf(id), code);
    if (foreign) this.watch(context, foreign.session, foreign.imports);
    return foreign;
  }

  /** tsdown bundles declarations as modules of their own, which it makes without some tags. */
  #tagDeclarations({ fileName, isOnDisk }: Module, text: string): Transformed {
    const stem = fileName.replace(/\.d(\.[cm]?ts)$/, "$1");
    const source = isOnDisk ? undefined : [stem, `${stem}x`].find(existsSync);
    const session = source && this.bundle.sessionFor(source);
    if (!session) return undefined;
    session.find(source);
    return {
      code: session.pipeline.declarations(source, { fileName, text, map: undefined }).text,
      map: null,
    };
  }
}

export interface RolldownPlugin extends Record<string, unknown> {
  readonly name: string;
  readonly transform: Record<string, unknown> & {
    handler(this: Context, code: string, id: string): Transformed;
  };
}

/** For a bundler that strips types itself. It sees the modules that are not ours when they are parsed. */
export function rolldownPlugin(builder: Builder, output: RolldownOutput): RolldownPlugin {
  return {
    name: "lazyval",
    buildStart: () => builder.start(),
    transform: {
      order: "pre",
      filter: { id: SCRIPT },
      handler(this: Context, code: string, id: string): Transformed {
        return SCRIPT.test(id) ? builder.transform(this, id, code) : undefined;
      },
    },
    moduleParsed: refusing(builder),
    ...shimHooks(builder, output),
  };
}

/** Serves the modules through which lazy imports load. */
export function shimHooks({ bundle }: Builder, output: RolldownOutput): object {
  return {
    ...output.hooks(bundle),
    resolveId: {
      order: "pre",
      filter: { id: SHIM },
      handler(source: string, importer = ""): object | undefined {
        if (!SHIM.test(source)) return undefined;
        const { fileName } = moduleOf(importer);
        // The package's type decides what a default import of CommonJS gets.
        return { id: fileName + moduleOf(source).query, packageJsonPath: manifestOf(fileName) };
      },
    },
    load: {
      order: "pre",
      filter: { id: SHIM },
      handler: (id: string): object | undefined =>
        SHIM.test(id) ? { code: shimFor(id), moduleType: "js" } : undefined,
    },
  };
}

export interface Parsed {
  readonly id: string;
  readonly code: string | null;
  readonly importedIds: readonly string[];
  readonly dynamicallyImportedIds: readonly string[];
}

export function checkParsed(builder: Builder, context: Context, info: Parsed): Promise<void> {
  const targets = [...info.importedIds, ...info.dynamicallyImportedIds];
  return builder.checkImports(context, info.id, () => info.code ?? "", targets);
}

export function refusing(builder: Builder): (this: Context, info: Parsed) => Promise<void> {
  return function (info) {
    if (!/\.[cm]?tsx?$/.test(info.id) && !info.id.includes("node_modules")) {
      builder.foreign(this, info.id, info.code ?? "")?.refuseReads();
    }
    return checkParsed(builder, this, info);
  };
}

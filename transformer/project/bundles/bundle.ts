/** A bundler's modules as lazyval sees them: which are ours, and what each becomes. */
import "../processes/compile-cache.js";
import { existsSync } from "node:fs";
import { UserError } from "../../core/diagnostics/problems.js";
import type { Output } from "../../core/emit/pieces.js";
import type { Loading } from "../../core/features/imports/sites.js";
import { isInPackage, slashes, stripBom } from "../../core/files.js";
import type { Overrides } from "../../core/pipeline.js";
import { candidatePattern } from "../../core/tags/mentions.js";
import type { SourceFile } from "../../core/typescript/types.js";
import { refuseInComponent } from "../components/component.js";
import { loadingInBundle } from "../lazy-imports/import-modules.js";
import { Notes } from "../reports/build-notes.js";
import { eagerNotice } from "../reports/notices.js";
import { formatInBundler } from "../sessions/module-format.js";
import { ResolutionCheck } from "../sessions/resolution-check.js";
import type { Session, Warn } from "../sessions/session.js";
import { Workspace } from "../sessions/workspace.js";
import { ForeignModule } from "./uncompiled-module.js";

export interface Host {
  readonly name: string;
  /** When it cannot put off loading a module, if that is not always. */
  readonly eagerCase?: string;
  /** How it can load a module at once, if it can. Asked anew for each import. */
  loadsBy(file: SourceFile): Loading["by"] | undefined;
  /** Whether it will put off the external packages behind lazy imports, once the bundle is finished. */
  defersPackages?(): boolean;
  /** What holds a module's exports, if the host makes that an ordinary object. */
  exportsObject?(): ReturnType<NonNullable<Overrides["exportsObject"]>>;
  /** What it cannot do right in a file, if anything. */
  readonly refusal?: Overrides["refusal"];
  /** It gives a CommonJS module a `default` only where the importer's text names `default`. */
  readonly hasBareNamespaces?: boolean;
  /** It has us lower the scripts of Vue and Svelte components. */
  readonly compilesComponents?: boolean;
  /** It does not compile syntax down itself, so the tsconfig's `target` applies. */
  readonly keepsTarget?: boolean;
}

/** One module, as the bundler names it. */
export interface Module {
  readonly fileName: string;
  /** With its `?`, or empty. */
  readonly query: string;
  readonly isOnDisk: boolean;
}

export function moduleOf(id: string): Module {
  // A folder's name may have a question mark too.
  const [, path = "", query = ""] = /^(.*?)(\?[^/]*(?:=.*)?)?$/s.exec(id)!;
  const isOnDisk = !path.includes("\0") && existsSync(path);
  return { fileName: slashes(path), query, isOnDisk };
}

/** A query such as `?raw` turns a file into other code, which is not ours to compile. */
export const isAsset = ({ query }: Module): boolean =>
  /[?&](?:raw|url|inline|lazyval-import|(?:shared)?worker)\b/.test(query);

export class Bundle extends Workspace {
  readonly resolution = new ResolutionCheck(this);
  readonly #compilesComponents: boolean;

  constructor(tsconfig: string | undefined, host: Host) {
    const notice = eagerNotice(host.eagerCase ? `${host.name}, ${host.eagerCase},` : host.name);
    const loading: Overrides["loading"] = (planned, file, format) => {
      const by = host.loadsBy(file);
      if (by === "shim" || by === "shim file") {
        const how = loadingInBundle(
          planned,
          file.fileName,
          format === "commonjs" ? "require" : by,
          by === "shim" && !!host.defersPackages?.(),
        );
        return how ? { ...how, isBare: host.hasBareNamespaces } : notice();
      }
      return by
        ? { by: format === "commonjs" ? "require" : by, specifier: planned.specifier }
        : notice();
    };
    super(
      {
        ...(!host.keepsTarget && { target: "es2022" }),
        format: formatInBundler,
        loading,
        exportsObject: () => host.exportsObject?.(),
        refusal: host.refusal,
      },
      tsconfig,
      { host: host.name, notes: new Notes() },
    );
    this.#compilesComponents = !!host.compilesComponents;
  }

  /** Undefined for a module that is not ours to compile. */
  sessionOf(module: Module): Session | undefined {
    return module.isOnDisk && !isAsset(module) ? this.sessionFor(module.fileName) : undefined;
  }

  /** Lowers the code that a bundler has read, and leaves the types in. */
  lower(session: Session, { fileName }: Module, code: string, warn: Warn): Output | undefined {
    const isSource = (): boolean => session.find(fileName).text === stripBom(code);
    if (!isSource()) this.refresh([fileName]);
    const lowered = session.lower(fileName, warn);
    if (!lowered || isSource()) return lowered;
    const cause = `Another plugin changed ${fileName} before lazyval saw it`;
    throw UserError.of("foreignSource", cause, "Put lazyval() first among the plugins");
  }

  /** Undefined for a module that is ours, a package's, or imports nothing. Throws for a component that needs lowering. */
  foreign(module: Module, code: string): ForeignModule | undefined {
    const { fileName, query, isOnDisk } = module;
    if (!isOnDisk || isInPackage(fileName) || isAsset(module)) return undefined;
    refuseInComponent(this, fileName, this.#compilesComponents);
    return !/\b(?:import|require)\b/.test(code) || this.sessionFor(fileName)
      ? undefined
      : new ForeignModule(this.ownerOf(fileName), fileName, query, code);
  }
}

/** A virtual module is not in TypeScript's program. */
export function refuseTagsIn({ fileName, isOnDisk }: Module, code: string): void {
  const tag = new RegExp(String.raw`/\*\*[\s*]*${candidatePattern().source}`, "iu");
  if (
    isOnDisk ||
    !/(?<!\.d)\.[cm]?tsx?$/.test(fileName) ||
    isInPackage(fileName) ||
    !tag.test(code)
  ) {
    return;
  }
  throw UserError.of(
    "foreignSource",
    `${fileName} is not a TypeScript file on disk`,
    "Move the tagged code to a .ts file",
  );
}

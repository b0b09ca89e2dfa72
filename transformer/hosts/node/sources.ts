/** What both of Node's loaders need: files found as TypeScript finds them, and compiled to JavaScript. */
import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";
import { isDeclarationName, isInPackage, slashes } from "../../core/files.js";
import type { Overrides } from "../../core/pipeline.js";
import type { Syntax } from "../../core/typescript/syntax.js";
import type { ModuleFormat, SourceFile } from "../../core/typescript/types.js";
import { REQUIRE_CALLS_HOOKS } from "../../project/lazy-imports/side-file-check.js";
import { eagerNotice, printLine } from "../../project/reports/notices.js";
import { formatInNode } from "../../project/sessions/module-format.js";
import { ResolutionCheck } from "../../project/sessions/resolution-check.js";
import { toJavaScript, withInlineMap } from "../../project/sessions/to-javascript.js";
import { WatchList } from "../../project/sessions/watch-list.js";
import { Workspace } from "../../project/sessions/workspace.js";

export interface Compiled {
  readonly format: ModuleFormat;
  readonly code: string;
  /** The same with its source map. */
  readonly source: string;
}

export interface Settings {
  /** How a file gets its module format: by Node's rules, by those of tsx or ts-node, or for `require`. */
  readonly formats: "node" | "beside other" | "require";
  /** Whether the program's thread can `require` an ES module, which depends on its flags. */
  readonly requiresModules: boolean;
}

export type SourceLoader = Pick<Sources, "check" | "resolve" | "compile">;

export class Sources {
  readonly #workspace: Workspace;
  readonly #resolution: ResolutionCheck;
  readonly #loaded = new Set<string>();
  readonly #watched = new WatchList();

  /** `report` hears of the files that `node --watch` must watch, though it never loads them. */
  constructor(
    private readonly settings: Settings,
    private readonly report: (files: readonly string[]) => void,
  ) {
    const notice = eagerNotice(
      "Node before 22.15, for an ES module's own sources and under Yarn PnP,",
    );
    const cannotRequire = eagerNotice("A Node that does not require ES modules");
    const loading: Overrides["loading"] = ({ specifier }, { fileName }, own) => {
      const source = this.resolve(specifier, fileName, false);
      if (own === "commonjs") return { by: "require", specifier };
      if (!settings.requiresModules) return cannotRequire();
      // Its `require` cannot reach the hooks that serve `import`, and would load a second copy.
      const needsHooks = process.versions.pnp || (source && !source.endsWith(".json"));
      return needsHooks && !REQUIRE_CALLS_HOOKS ? notice() : { by: "node", specifier };
    };
    const format = this.#format.bind(this);
    this.#workspace = new Workspace({ target: "es2022", format, loading }, undefined, {
      host: "lazyval/register",
    });
    this.#resolution = new ResolutionCheck(this.#workspace);
  }

  /** For an import that Node, or another loader, has resolved. */
  check(specifier: string, importer: string, target: string): void {
    if (this.#workspace.sessionFor(slashes(importer))) {
      this.#resolution.check({ importer, specifier }, target);
    }
  }

  /** TypeScript decides paths and aliases, and Node decides packages, unless it `hasFailed`. */
  resolve(specifier: string, importer: string, hasFailed: boolean): string | undefined {
    const from = slashes(importer);
    const project = this.#workspace.sessionFor(from)?.project;
    const isPath = specifier.startsWith(".") || isAbsolute(specifier);
    if (!project || !(hasFailed || isPath || project.aliasesOf(specifier).length)) return undefined;
    const found = project.resolve(specifier, from);
    return found && !isDeclarationName(found) && (hasFailed || !isInPackage(found))
      ? found
      : undefined;
  }

  /** Undefined for a file that Node can load as it is. */
  compile(path: string): Compiled | undefined {
    const fileName = slashes(path);
    const session = this.#workspace.sessionFor(fileName);
    if (!session) return undefined;
    // The program may have written to it, and loads it again to see that.
    session.refresh(this.#loaded.has(fileName) ? undefined : [fileName]);
    this.#loaded.add(fileName);
    session.find(fileName);
    const unwatched = process.env.WATCH_REPORT_DEPENDENCIES ? this.#watched.add(session) : [];
    if (unwatched.length) this.report(unwatched);
    const lowered = session.lower(fileName, printLine);
    if (!lowered && /\.[cm]?js$/.test(fileName)) return undefined;
    const format = this.#format(session.pipeline.compiler.syntax, session.parse(fileName));
    const stripped = format === "commonjs" ? "node-commonjs" : format;
    const { code, map } = toJavaScript(session, fileName, lowered, stripped);
    return {
      format,
      code,
      source: withInlineMap(code, { ...JSON.parse(map), sources: [pathToFileURL(fileName).href] }),
    };
  }

  #format(syntax: Syntax, file: SourceFile): ModuleFormat {
    const { formats } = this.settings;
    if (formats !== "require") return formatInNode(syntax, file, formats === "beside other");
    // TypeScript emits an `.mts` file as an ES module, whatever it is asked for.
    return file.fileName.endsWith(".mts") ? "esm" : "commonjs";
  }
}

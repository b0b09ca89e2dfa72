/** A project on TypeScript 7, kept up to date for a host. */
import { dirname } from "node:path";
import { UserError } from "../../core/diagnostics/problems.js";
import {
  DEFAULT_OPTIONS,
  expandAlias,
  HARMLESS_CONFIG_ERRORS,
  transpileOptions,
} from "../../core/typescript/settings.js";
import type { Native, Sync } from "../../core/typescript/ts7/api.js";
import {
  type ConfigChain,
  configFileAt,
  readConfigChain,
} from "../../core/typescript/ts7/references.js";
import type {
  Compiler,
  Emitted,
  Overlays,
  Project,
  StrippedFormat,
} from "../../core/typescript/types.js";
import { Programs } from "./ts7-programs.js";

export class Ts7Project implements Project {
  readonly #api: Sync.API;
  #config!: Sync.ParsedCommandLine;
  #chain: ConfigChain = { plugins: undefined, mappedExtensions: [], files: [] };
  readonly #programs: Programs;
  /** Undefined if more than edits has happened since the last program. */
  #edited: string[] | undefined;

  constructor(
    private readonly native: Native,
    private readonly configFile: string | undefined,
  ) {
    this.#api = new native.sync.API({ cwd: process.cwd() });
    this.#programs = new Programs(native, this.#api);
    this.#readConfig();
  }

  get plugins(): unknown {
    return this.#chain.plugins;
  }

  get configFiles(): readonly string[] {
    return this.#chain.files;
  }

  get references(): string[] {
    return (this.#config.projectReferences ?? []).map(({ path }) => configFileAt(path));
  }

  get fileNames(): readonly string[] {
    return this.#config.fileNames;
  }

  get allowsJs(): boolean {
    return this.#config.options.allowJs ?? this.#config.options.checkJs ?? false;
  }

  aliasesOf(specifier: string): string[] {
    const { options } = this.#config;
    const { pathsBasePath = dirname(this.configFile ?? "") } = options as {
      pathsBasePath?: string;
    };
    return expandAlias(options, pathsBasePath, specifier);
  }

  invalidate(edited: readonly string[], reload: boolean): void {
    this.#edited = reload ? undefined : this.#edited?.concat(edited);
    if (reload) this.#readConfig();
  }

  resolve(specifier: string, importer: string): string | undefined {
    const resolver = this.#api.createModuleResolver(this.#config.options);
    try {
      return resolver.resolveModuleName(specifier, dirname(importer)).resolvedModule
        ?.resolvedFileName;
    } finally {
      resolver.dispose();
    }
  }

  transpile(fileName: string, text: string, format: StrippedFormat): Emitted {
    return this.#transpile(
      fileName,
      text,
      transpileOptions({ ...this.#config.options }, this.native.version, format),
    );
  }

  /** The file alone. No bundler plugin emits with this compiler's whole program, so none relies on more. */
  emit(fileName: string, text: string): Emitted {
    const { options } = this.#config;
    const { target, jsx, removeComments } = options;
    const stripping = transpileOptions({ ...options }, this.native.version, "esm");
    return this.#transpile(fileName, text, { ...stripping, target, jsx, removeComments });
  }

  #transpile(fileName: string, text: string, compilerOptions: Sync.CompilerOptions): Emitted {
    const {
      outputText,
      sourceMapText,
      diagnostics = [],
    } = this.#api.transpileModule(text, { fileName, compilerOptions, reportDiagnostics: true });
    this.#throwIfAny(diagnostics.filter((diagnostic) => diagnostic.fileName));
    return { code: outputText, map: sourceMapText! };
  }

  close(): void {
    this.#api.close();
  }

  compile(extraRoots: readonly string[], overlays?: Overlays): Compiler {
    const { options: compilerOptions, projectReferences } = this.#config;
    const shape = {
      rootFiles: [...this.fileNames, ...extraRoots],
      compilerOptions,
      options: { projectReferences },
    };
    const { mappedExtensions } = this.#chain;
    const { compiler } = this.#programs.next(shape, this.#edited, { overlays, mappedExtensions });
    this.#edited = [];
    return compiler;
  }

  #readConfig(): void {
    if (!this.configFile) {
      this.#config = { options: { ...DEFAULT_OPTIONS }, fileNames: [], errors: [] };
      return;
    }
    this.#config = this.#api.parseConfigFile(this.configFile);
    this.#chain = readConfigChain(this.#api, this.configFile);
    this.#throwIfAny(
      this.#config.errors.filter(({ code }) => !HARMLESS_CONFIG_ERRORS.includes(code)),
    );
  }

  #throwIfAny(diagnostics: readonly Sync.Diagnostic[]): void {
    if (!diagnostics.length) return;
    const text = this.native.sync.formatDiagnostics(diagnostics, this.#api).trimEnd();
    throw new UserError({ code: diagnostics[0]!.code, text }, text);
  }
}

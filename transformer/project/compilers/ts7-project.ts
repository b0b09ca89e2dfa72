/** A project on TypeScript 7, kept up to date for a host. */
import { dirname } from "node:path";
import { UserError } from "../../core/diagnostics/problems.js";
import type { Native, Sync } from "../../core/typescript/ts7/api.js";
import type { Compiler } from "../../core/typescript/types.js";
import {
  DEFAULT_OPTIONS,
  HARMLESS_CONFIG_ERRORS,
  type StrippedFormat,
  transpileOptions,
} from "./compiler-options.js";
import { type Emitted, type Overlays, Project } from "./project.js";
import { Programs } from "./ts7-programs.js";
import { readConfigChain } from "./tsconfig.js";

export class Ts7Project extends Project<Sync.ParsedCommandLine> {
  readonly #api: Sync.API;
  #mappedExtensions: readonly string[] = [];
  readonly #programs: Programs;
  /** Undefined if more than edits has happened since the last program. */
  #edited: string[] | undefined;

  constructor(
    private readonly native: Native,
    private readonly configFile: string | undefined,
  ) {
    super();
    this.#api = new native.sync.API({ cwd: process.cwd() });
    this.#programs = new Programs(native, this.#api);
    this.#readConfig();
  }

  invalidate(edited: readonly string[], reload: boolean): void {
    this.#edited = reload ? undefined : this.#edited?.concat(edited);
    if (reload) this.#readConfig();
  }

  resolve(specifier: string, importer: string): string | undefined {
    const resolver = this.#api.createModuleResolver(this.config.options);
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
      transpileOptions({ ...this.config.options }, this.native.version, format),
    );
  }

  /** The file alone. No bundler plugin emits with this compiler's whole program, so none relies on more. */
  emit(fileName: string, text: string): Emitted {
    const { options } = this.config;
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

  override close(): void {
    this.#api.close();
  }

  compile(extraRoots: readonly string[], overlays?: Overlays): Compiler {
    const { options: compilerOptions, projectReferences } = this.config;
    const shape = {
      rootFiles: [...this.fileNames, ...extraRoots],
      compilerOptions,
      options: { projectReferences },
    };
    const mappedExtensions = this.#mappedExtensions;
    const { compiler } = this.#programs.next(shape, this.#edited, { overlays, mappedExtensions });
    this.#edited = [];
    return compiler;
  }

  #readConfig(): void {
    if (!this.configFile) {
      this.config = { options: { ...DEFAULT_OPTIONS }, fileNames: [], errors: [] };
      return;
    }
    this.config = this.#api.parseConfigFile(this.configFile);
    const errors = this.config.errors.filter(({ code }) => !HARMLESS_CONFIG_ERRORS.includes(code));
    const { options, files, mappedExtensions } = readConfigChain(this.configFile, !errors.length);
    [this.plugins, this.configFiles, this.#mappedExtensions] = [
      options?.plugins,
      files,
      mappedExtensions,
    ];
    this.#throwIfAny(errors);
  }

  #throwIfAny(diagnostics: readonly Sync.Diagnostic[]): void {
    if (!diagnostics.length) return;
    const text = this.native.sync.formatDiagnostics(diagnostics, this.#api).trimEnd();
    throw new UserError({ code: diagnostics[0]!.code, text }, text);
  }
}

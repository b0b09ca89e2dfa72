/** A project on TypeScript 5 and 6, kept up to date for a host. */
import { dirname } from "node:path";
import type ts from "typescript";
import { UserError } from "../../core/diagnostics/problems.js";
import { compilerOver } from "../../core/typescript/ts5/compiler.js";
import type { TypeScript } from "../../core/typescript/ts5/internals.js";
import type { Compiler } from "../../core/typescript/types.js";
import {
  DEFAULT_OPTIONS,
  HARMLESS_CONFIG_ERRORS,
  type StrippedFormat,
  transpileOptions,
} from "./compiler-options.js";
import { type Emitted, type Overlays, Project } from "./project.js";
import { LazySources } from "./ts5-sources.js";

const ONLY_JAVASCRIPT = {
  plugins: undefined,
  noEmit: false,
  noEmitOnError: false,
  emitDeclarationOnly: false,
  declaration: false,
  composite: false,
  inlineSourceMap: false,
  sourceMap: true,
  // Nothing is written, but TypeScript would refuse to emit JavaScript over itself.
  outDir: "/emitted",
  importHelpers: true,
} as unknown as ts.CompilerOptions;

export class Ts5Project extends Project<ts.ParsedCommandLine> {
  readonly #sources: LazySources;
  /** Kept apart from `#sources`, because the emit options parse files differently. */
  #emitter: LazySources | undefined;

  constructor(
    private readonly ts: TypeScript,
    private readonly configFile: string | undefined,
  ) {
    super();
    this.#sources = new LazySources(ts);
    this.config = this.#readConfig();
  }

  invalidate(edited: readonly string[], reload: boolean): void {
    this.#sources.forget(edited);
    this.#emitter = undefined;
    if (!reload) return;
    this.config = this.#readConfig();
    this.#sources.forgetResolutions();
  }

  resolve(specifier: string, importer: string): string | undefined {
    return this.ts.resolveModuleName(specifier, importer, this.config.options, this.ts.sys)
      .resolvedModule?.resolvedFileName;
  }

  transpile(fileName: string, text: string, format: StrippedFormat): Emitted {
    const compilerOptions = transpileOptions(
      this.config.options,
      this.ts.version,
      format,
    ) as ts.CompilerOptions;
    const {
      outputText,
      sourceMapText,
      diagnostics = [],
    } = this.ts.transpileModule(text, { fileName, compilerOptions, reportDiagnostics: true });
    this.#throwIfAny(diagnostics.filter(({ file }) => file));
    return { code: outputText, map: sourceMapText! };
  }

  emit(fileName: string, text: string): Emitted {
    const { ts } = this;
    const options: ts.CompilerOptions = {
      ...this.config.options,
      ...ONLY_JAVASCRIPT,
      module: ts.ModuleKind.ESNext,
    };
    const { projectReferences } = this.config;
    const shape = {
      rootNames: [...new Set([...this.fileNames, fileName])],
      options,
      projectReferences,
    };
    const sources = (this.#emitter ??= new LazySources(ts));
    sources.forget([fileName]);
    const program = sources.open(shape, new Map([[fileName, text]])).program();
    sources.forget([fileName]);
    const emitted = { code: "", map: "" };
    program.emit(program.getSourceFile(fileName), (name, written) => {
      emitted[name.endsWith(".map") ? "map" : "code"] = written;
    });
    return emitted;
  }

  compile(extraRoots: readonly string[], overlays: Overlays = new Map()): Compiler {
    // Without `plugins`, in case this TypeScript is one that ts-patch has patched.
    const options = { ...this.config.options, plugins: undefined, noEmit: true };
    const rootNames = [...this.fileNames, ...extraRoots];
    const { projectReferences } = this.config;
    return compilerOver(
      this.ts,
      options,
      this.#sources.open({ rootNames, options, projectReferences }, overlays),
    );
  }

  #readConfig(): ts.ParsedCommandLine {
    const { ts, configFile } = this;
    if (!configFile) return { options: { ...DEFAULT_OPTIONS }, fileNames: [], errors: [] };
    const source = ts.readJsonConfigFile(configFile, ts.sys.readFile);
    const config = ts.parseJsonSourceFileConfigFileContent(
      source,
      ts.sys,
      dirname(configFile),
      undefined,
      configFile,
    );
    this.configFiles = [configFile, ...(source.extendedSourceFiles ?? [])];
    this.plugins = config.options.plugins;
    this.#throwIfAny(
      ts
        .getConfigFileParsingDiagnostics(config)
        .filter(({ code }) => !HARMLESS_CONFIG_ERRORS.includes(code)),
    );
    // How a file parses and binds depends on the options.
    if (JSON.stringify(config.options) !== JSON.stringify(this.config?.options)) {
      this.#sources.forget();
    }
    return config;
  }

  #throwIfAny(diagnostics: readonly ts.Diagnostic[]): void {
    if (!diagnostics.length) return;
    const text = this.ts.formatDiagnostics(diagnostics, this.ts.createCompilerHost({})).trimEnd();
    throw new UserError({ code: diagnostics[0]!.code, text }, text);
  }
}

import { dirname } from "node:path";
import type ts from "typescript";
import { UserError } from "../../errors.js";
import { DEFAULT_OPTIONS, HARMLESS_CONFIG_ERRORS, transpileOptions } from "../settings.js";
import type { Compiler, ModuleFormat, Project } from "../types.js";
import { compilerOver } from "./compiler.js";
import type { TypeScript } from "./internals.js";
import { LazySources } from "./sources.js";

export class ClassicProject implements Project {
  readonly configFiles: string[] = [];
  #config: ts.ParsedCommandLine;
  readonly #sources: LazySources;

  constructor(
    private readonly ts: TypeScript,
    private readonly configFile: string | undefined,
  ) {
    this.#sources = new LazySources(ts);
    this.#config = this.#readConfig();
  }

  get plugins(): unknown {
    return this.#config.options.plugins;
  }

  get references(): string[] {
    return (this.#config.projectReferences ?? []).map((reference) =>
      this.ts.resolveProjectReferencePath(reference),
    );
  }

  get fileNames(): readonly string[] {
    return this.#config.fileNames;
  }

  get allowsJs(): boolean {
    return this.#config.options.allowJs ?? this.#config.options.checkJs ?? false;
  }

  invalidate(edited: readonly string[], reload: boolean): void {
    this.#sources.forget(edited);
    if (!reload) return;
    this.#config = this.#readConfig();
    this.#sources.forgetResolutions();
  }

  resolve(specifier: string, importer: string): string | undefined {
    return this.ts.resolveModuleName(specifier, importer, this.#config.options, this.ts.sys)
      .resolvedModule?.resolvedFileName;
  }

  transpile(fileName: string, text: string, format: ModuleFormat): { code: string; map: string } {
    const compilerOptions = transpileOptions(
      this.#config.options,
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

  close(): void {}

  compile(extraRoots: readonly string[]): Compiler {
    // Without `plugins`, in case this TypeScript is one that ts-patch has patched.
    const options = { ...this.#config.options, plugins: undefined, noEmit: true };
    const rootNames = [...this.fileNames, ...extraRoots];
    const { projectReferences } = this.#config;
    return compilerOver(
      this.ts,
      options,
      this.#sources.open({ rootNames, options, projectReferences }),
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
    this.configFiles.splice(0, Infinity, configFile, ...(source.extendedSourceFiles ?? []));
    this.#throwIfAny(
      ts
        .getConfigFileParsingDiagnostics(config)
        .filter(({ code }) => !HARMLESS_CONFIG_ERRORS.includes(code)),
    );
    // How a file parses and binds depends on the options.
    if (JSON.stringify(config.options) !== JSON.stringify(this.#config?.options)) {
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

/** Compiler options as both compilers number them, and what they mean for lowering. */
import { badCompiler } from "../diagnostics/problems.js";
import type { ModuleFormat, Settings } from "./types.js";

export function assertSupported(version: string): void {
  const [major = 0, minor = 0] = version.split(".").map(Number);
  if (major < 5 || (major === 5 && minor < 5)) {
    throw badCompiler(`TypeScript ${version} is too old`);
  }
}

export interface CommonOptions {
  readonly target?: number | undefined;
  readonly module?: number | undefined;
  readonly useDefineForClassFields?: boolean | undefined;
  readonly experimentalDecorators?: boolean | undefined;
  readonly emitDecoratorMetadata?: boolean | undefined;
  readonly esModuleInterop?: boolean | undefined;
  readonly rewriteRelativeImportExtensions?: boolean | undefined;
  readonly verbatimModuleSyntax?: boolean | undefined;
  readonly outDir?: string | undefined;
  readonly outFile?: string | undefined;
  readonly jsx?: number | undefined;
  readonly jsxFactory?: string | undefined;
  readonly jsxFragmentFactory?: string | undefined;
  readonly reactNamespace?: string | undefined;
}

export const TARGET = { es5: 1, es2015: 2, es2022: 9, esNext: 99 } as const;
export const MODULE = { commonJs: 1, es2015: 5, esNext: 99, node16: 100, nodeNext: 199 } as const;

export const JSX = { preserve: 1, react: 2, reactNative: 3, automatic: 4 } as const;

export const isNodeModule = (module = 0): boolean =>
  module >= MODULE.node16 && module <= MODULE.nodeNext;

function targetOf(options: CommonOptions, version: string): number {
  if (options.target !== undefined) return options.target;
  return version.startsWith("5.") && !isNodeModule(options.module) ? TARGET.es5 : TARGET.es2022;
}

export function settingsOf(options: CommonOptions, version: string): Settings {
  const target = targetOf(options, version);
  const react = options.jsx === JSX.react ? (options.reactNamespace ?? "React") : undefined;
  return {
    target: target >= TARGET.es2022 ? "es2022" : target >= TARGET.es2015 ? "es2015" : "es5",
    useDefineForClassFields: options.useDefineForClassFields ?? target >= TARGET.es2022,
    experimentalDecorators: options.experimentalDecorators ?? false,
    emitsMetadata: options.emitDecoratorMetadata ?? false,
    hasInterop:
      options.esModuleInterop ??
      (!version.startsWith("5.") || (options.module ?? 0) >= MODULE.node16),
    keepsImportCalls: isNodeModule(options.module),
    rewritesExtensions: options.rewriteRelativeImportExtensions ?? false,
    keepsImports: options.verbatimModuleSyntax ?? false,
    outDir: options.outDir,
    bundlesModules: !!options.outFile,
    jsxFactory: options.jsxFactory ?? react,
    jsxFragmentFactory: options.jsxFragmentFactory ?? react,
  };
}

export interface FileFormat {
  readonly fileName: string;
  /** Has `import` or `export`, or is a module by the compiler's options. */
  readonly isModule: boolean;
  /** JavaScript that uses `require` or `module.exports`. */
  readonly isCommonJs: boolean;
  /** The module kind that the compiler will emit it as. */
  readonly emitted: number;
}

export function moduleFormatOf({
  fileName,
  isModule,
  isCommonJs,
  emitted,
}: FileFormat): ModuleFormat {
  if (emitted === MODULE.commonJs || isCommonJs || /\.c[jt]s$/.test(fileName)) return "commonjs";
  return isModule ? "esm" : "script";
}

/** The module kind that a file is emitted as, given the format that Node would take it for. */
export function emittedModuleKind(
  options: CommonOptions,
  version: string,
  fileName: string,
  implied: number | undefined,
): number {
  if (isNodeModule(options.module)) return implied ?? MODULE.commonJs;
  // Before 5.6, `module` decided for every extension.
  if (/\.m[jt]s$/.test(fileName) && !version.startsWith("5.5.")) return MODULE.esNext;
  const fallback = targetOf(options, version) >= TARGET.es2015 ? MODULE.es2015 : MODULE.commonJs;
  return options.module ?? fallback;
}

/** What the output calls a module that the source calls `specifier`. */
export function emittedSpecifier({ rewritesExtensions }: Settings, specifier: string): string {
  const isRewritten = rewritesExtensions && specifier.startsWith(".");
  return isRewritten ? specifier.replace(/(?<!\.d)\.([cm]?)tsx?$/, ".$1js") : specifier;
}

/** Compiler options of our own choosing, as both compilers number them. */
import {
  type CommonOptions,
  isNodeModule,
  JSX,
  MODULE,
  settingsOf,
  TARGET,
} from "../../core/typescript/settings.js";
import type { ModuleFormat } from "../../core/typescript/types.js";

/** "node-commonjs" keeps `import()` where tsc would, under `module` node16 and later. "commonjs" always requires. */
export type StrippedFormat = ModuleFormat | "node-commonjs";

/** Options for stripping the types from one file, whatever the project's own output looks like. */
export function transpileOptions(
  options: CommonOptions & Record<string, unknown>,
  version: string,
  format: StrippedFormat,
): Record<string, unknown> {
  const kept = [
    "emitDecoratorMetadata",
    "experimentalDecorators",
    "importHelpers",
    "jsxFactory",
    "jsxFragmentFactory",
    "jsxImportSource",
    "preserveConstEnums",
  ];
  const preservesJsx =
    options.jsx === undefined || options.jsx === JSX.preserve || options.jsx === JSX.reactNative;
  const keepsImportCalls = format === "node-commonjs" && isNodeModule(options.module);
  const commonJs = keepsImportCalls ? MODULE.node16 : MODULE.commonJs;
  return {
    ...Object.fromEntries(kept.map((name) => [name, options[name]])),
    // Node 20 runs neither decorators nor `using`, and nothing after us would compile JSX.
    target: TARGET.es2022,
    jsx: preservesJsx ? JSX.automatic : options.jsx,
    module: format === "commonjs" || format === "node-commonjs" ? commonJs : MODULE.esNext,
    verbatimModuleSyntax: format === "esm" && options.verbatimModuleSyntax,
    useDefineForClassFields: settingsOf(options, version).useDefineForClassFields,
    esModuleInterop: true,
    sourceMap: true,
  };
}

/** For files that no tsconfig covers. Module kind 200 is `preserve`, and resolution 100 `bundler`. */
export const DEFAULT_OPTIONS = {
  target: TARGET.esNext,
  module: 200,
  moduleResolution: 100,
  jsx: JSX.preserve,
  strict: true,
} as const;

/** Errors in a tsconfig that do not keep us from reading it: it has no inputs, or only references. */
export const HARMLESS_CONFIG_ERRORS: readonly number[] = [18002, 18003];

/** The parts of Rolldown's output phase that we use. It is no dependency of ours. */
import { dirname, resolve } from "node:path";

export interface OutputOptions {
  readonly format?: string;
  readonly dir?: string;
  readonly file?: string;
  readonly paths?: unknown;
  readonly preserveModules?: boolean;
  readonly entryFileNames?: string | ((chunk: Chunk) => string);
  readonly sourcemap?: unknown;
}

export interface Chunk {
  readonly fileName: string;
  readonly facadeModuleId: string | null;
  readonly moduleIds: readonly string[];
  readonly imports: readonly string[];
}

export interface OutputContext {
  getModuleIds(): Iterable<string>;
  getModuleInfo(id: string): {
    readonly code: string | null;
    readonly isEntry: boolean;
    readonly importedIds: readonly string[];
    readonly dynamicallyImportedIds: readonly string[];
  } | null;
  emitFile(file: { type: "asset"; fileName: string; source: string }): void;
}

export const isCommonJs = ({ format = "" }: OutputOptions): boolean =>
  /^(?:cjs|commonjs)$/.test(format);
export const isEsm = ({ format = "es" }: OutputOptions): boolean =>
  /^(?:es|esm|module)$/.test(format);
export const rootOf = ({ dir = "dist", file }: OutputOptions): string =>
  resolve(file ? dirname(file) : dir);

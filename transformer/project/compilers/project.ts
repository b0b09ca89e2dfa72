/** A program that is kept up to date for a host whose own tool does the emitting. */
import { dirname, resolve } from "node:path";
import { pathsFolder } from "../../core/typescript/ts5/internals.js";
import { configFileAt } from "../../core/typescript/ts7/references.js";
import type { Compiler } from "../../core/typescript/types.js";
import type { StrippedFormat } from "./compiler-options.js";

/** Texts that stand in for files on disk, or for files that are not there. */
export type Overlays = ReadonlyMap<string, string>;

export interface Emitted {
  readonly code: string;
  readonly map: string;
}

/** What both compilers make of a tsconfig. */
interface Config {
  readonly fileNames: readonly string[];
  readonly projectReferences?: readonly { readonly path: string }[] | undefined;
  readonly options: {
    readonly allowJs?: boolean | undefined;
    readonly checkJs?: boolean | undefined;
    readonly paths?: Readonly<Record<string, readonly string[]>> | undefined;
    readonly baseUrl?: string | undefined;
  };
}

export abstract class Project<Parsed extends Config = Config> {
  /** The value of `plugins`, through `extends`. */
  plugins: unknown;
  /** The tsconfig, and those that it extends. */
  configFiles: readonly string[] = [];
  protected config!: Parsed;

  /** The tsconfig files of the projects that it references. */
  get references(): string[] {
    return (this.config.projectReferences ?? []).map(({ path }) => configFileAt(path));
  }

  /** The files that the tsconfig includes. */
  get fileNames(): readonly string[] {
    return this.config.fileNames;
  }

  get allowsJs(): boolean {
    return this.config.options.allowJs ?? this.config.options.checkJs ?? false;
  }

  /** The absolute paths that `paths` gives for an import, in the order in which they are tried. */
  aliasesOf(specifier: string): string[] {
    const { options } = this.config;
    if (!options.paths) return [];
    // Loaded late, since most projects have no alias.
    const { createPathsMatcher } = require("get-tsconfig") as typeof import("get-tsconfig");
    const folder = options.baseUrl ?? pathsFolder(options) ?? dirname(this.configFiles[0]!);
    const paths = Object.fromEntries(
      Object.entries(options.paths).map(([alias, all]) => [
        alias,
        all.map((one) => resolve(folder, one)),
      ]),
    );
    return createPathsMatcher({
      path: this.configFiles[0]!,
      config: { compilerOptions: { paths } },
    })!(specifier);
  }

  /** Makes the current program, with files that the tsconfig leaves out. Only the last two programs stay usable. */
  abstract compile(extraRoots: readonly string[], overlays?: Overlays): Compiler;

  /** Takes note of edits. `reload` says that files came or went, or that a tsconfig changed. */
  abstract invalidate(edited: readonly string[], reload: boolean): void;

  /** The source file that an import refers to, by TypeScript's rules. */
  abstract resolve(specifier: string, importer: string): string | undefined;

  /** Strips the types from one file, for a host that cannot. */
  abstract transpile(fileName: string, text: string, format: StrippedFormat): Emitted;

  /** Emits other text for a file of the current program, as an ES module but otherwise as the tsconfig says. */
  abstract emit(fileName: string, text: string): Emitted;

  close(): void {}
}

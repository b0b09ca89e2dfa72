/** The parts of esbuild's API that we use. It is no dependency of ours. */

interface Import {
  readonly path: string;
  readonly kind: string;
  readonly original?: string;
  readonly external?: boolean;
}

export interface Metafile {
  readonly inputs: Record<string, { imports: readonly Import[]; format?: string }>;
  readonly outputs: Record<
    string,
    { imports: readonly Import[]; inputs: object; entryPoint?: string }
  >;
}

export interface OutputFile {
  readonly path: string;
  readonly text: string;
  contents: Uint8Array;
}

export interface Message {
  readonly text: string;
  readonly location?: object | null;
}

export interface Build {
  readonly initialOptions: {
    readonly absWorkingDir?: string;
    readonly tsconfig?: string;
    readonly loader?: Readonly<Record<string, string>>;
    readonly plugins?: readonly { name: string }[];
    readonly bundle?: boolean;
    readonly format?: string;
    readonly platform?: string;
    readonly define?: Readonly<Record<string, string>>;
    readonly sourcemap?: boolean | string;
    readonly splitting?: boolean;
    readonly write?: boolean;
    readonly outdir?: string;
    readonly outfile?: string;
    metafile?: boolean;
  };
  readonly esbuild: { transform(code: string, options: object): Promise<unknown> };
  resolve(path: string, options: object): Promise<{ path: string; external: boolean }>;
  onStart(callback: () => void): void;
  onLoad(
    filter: object,
    callback: (args: {
      path: string;
      suffix: string;
      with?: { type?: string };
    }) => object | undefined,
  ): void;
  onEnd(
    callback: (result: { metafile?: Metafile; outputFiles?: OutputFile[] }) => Promise<object>,
  ): void;
  onDispose(callback: () => void): void;
}

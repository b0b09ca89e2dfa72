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

type Loaded = ({ contents?: unknown; loader?: string } & Record<string, unknown>) | undefined;

export interface Build {
  readonly initialOptions: {
    readonly absWorkingDir?: string;
    readonly tsconfig?: string;
    readonly loader?: Readonly<Record<string, string>>;
    readonly plugins?: readonly { name: string; setup(build: Build): unknown }[];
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
      namespace: string;
      with?: { type?: string };
    }) => Loaded | Promise<Loaded>,
  ): void;
  onEnd(
    callback: (result: { metafile?: Metafile; outputFiles?: OutputFile[] }) => Promise<object>,
  ): void;
  onDispose(callback: () => void): void;
}

export const CODE = { filter: /\.[cm]?[jt]sx?$/, namespace: "file" };

/** For a file that `CODE` matches. Undefined if the build takes it as something other than code. */
export function loaderOf(
  { initialOptions: { loader = {} } }: Build,
  path: string,
): string | undefined {
  const [configured] = Object.keys(loader)
    .filter((ending) => path.endsWith(ending))
    .sort((a, b) => b.length - a.length);
  const name = configured ? loader[configured]! : /[jt]sx?$/.exec(path)![0];
  return /^(?:[jt]sx?|default)$/.test(name) ? name : undefined;
}

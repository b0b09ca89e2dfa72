/** The transformer that lazyval stands in front of. */
import { createRequire } from "node:module";
import { join } from "node:path";
import { UserError } from "../../core/diagnostics/problems.js";
import { readSource } from "../../core/files.js";
import { requireOfJest, type ResolverConfig } from "./resolver.js";

export interface Request {
  readonly config: ResolverConfig;
  readonly configString: string;
  readonly cacheFS: Map<string, string>;
  readonly instrument: boolean;
  readonly supportsStaticESM: boolean;
  readonly transformerConfig?: object;
}

export interface Result {
  readonly code: string;
  readonly map?: string | undefined;
}

export interface Transformer {
  getCacheKey?(code: string, path: string, request: Request): string;
  process(
    code: string,
    path: string,
    request: Request,
  ): { code: string; map?: object | string | null | undefined };
  processAsync?(
    code: string,
    path: string,
    request: Request,
  ): Promise<ReturnType<Transformer["process"]>>;
}

type Exported = Transformer & {
  default?: Exported;
  createTransformer?(config: object): Transformer;
};

const INLINE_MAP = /\/\/# sourceMappingURL=data:.*?base64,([\w+/=]+)\s*$/;

/** Finds it as Jest would, which brings babel-jest along even where the project cannot see it. */
function loadTransformer(rootDir: string, name: string): Exported {
  let load = createRequire(join(rootDir, "package.json"));
  const path = name.replace("<rootDir>", () => rootDir);
  try {
    load.resolve(path);
  } catch (error) {
    if (name !== "babel-jest") throw error;
    load = requireOfJest(rootDir);
  }
  return load(path) as Exported;
}

/**
 * ts-jest reads a file that is new to it from here, and not from the text that it is handed. Its compiler
 * outlives the transformers that Jest makes for each test file, and keeps the first map that it was given.
 */
const loweredTexts = new Map<string, string>();

export class Inner {
  readonly #plain: Transformer;
  /** ts-jest checks types, which lowered text is not meant for, so lowered text goes to a second instance that does not. */
  readonly #unchecked: Transformer | undefined;
  readonly #copies = new WeakMap<object, Request["config"]>();

  constructor(
    rootDir: string,
    name: string,
    private readonly config: object,
  ) {
    const loaded = loadTransformer(rootDir, name);
    const exported = loaded.default ?? loaded;
    const create = (given: object): Transformer => exported.createTransformer?.(given) ?? exported;
    this.#plain = create(config);
    this.#unchecked = /\bts-jest\b/.test(name)
      ? create({ ...config, diagnostics: false })
      : undefined;
  }

  get checksTypes(): boolean {
    return !!this.#unchecked;
  }

  /** Of the source, whose lowered text goes into our own key. */
  cacheKey(source: string, path: string, request: Request): string | undefined {
    return this.#plain.getCacheKey?.(source, path, this.#choose(request, false)[1]);
  }

  /** Has ts-jest check the types of a source as it would without us. For ES modules, it does so only in `checkAsync`. */
  check(source: string, path: string, request: Request): void {
    if (this.#unchecked) this.#plain.process(source, path, this.#choose(request, false)[1]);
  }

  async checkAsync(source: string, path: string, request: Request): Promise<void> {
    if (this.#unchecked) {
      await this.#plain.processAsync?.(source, path, this.#choose(request, false)[1]);
    }
  }

  process(input: string, path: string, request: Request, isLowered: boolean): Result {
    const [transformer, own] = this.#choose(request, isLowered);
    if (isLowered && this.#unchecked) loweredTexts.set(path, input);
    const { code, map } = transformer.process(input, path, own);
    const inline = INLINE_MAP.exec(code)?.[1];
    const json =
      typeof map === "string"
        ? map
        : map
          ? JSON.stringify(map)
          : inline && Buffer.from(inline, "base64").toString();
    const [compiled = input] =
      (JSON.parse(json || "{}") as { sourcesContent?: string[] }).sourcesContent ?? [];
    if (isLowered && compiled === readSource(path)) {
      throw UserError.of(
        "foreignSource",
        `Jest's transformer read ${path} for itself`,
        "Use @swc/jest, babel-jest, or lazyval/jest alone",
      );
    }
    return { code: code.replace(INLINE_MAP, ""), map: json };
  }

  #choose(request: Request, isLowered: boolean): [Transformer, Request] {
    const own = { ...request, instrument: false, transformerConfig: this.config };
    if (!isLowered || !this.#unchecked) return [this.#plain, own];
    // ts-jest shares one compiler between instances whose Jest configs are alike.
    if (!this.#copies.has(request.config)) {
      this.#copies.set(request.config, Object.assign({ lowered: true }, request.config));
    }
    return [
      this.#unchecked,
      { ...own, config: this.#copies.get(request.config)!, cacheFS: loweredTexts },
    ];
  }
}

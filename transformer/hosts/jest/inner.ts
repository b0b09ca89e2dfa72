/** The transformer that lazyval stands in front of. */
import { createRequire } from "node:module";
import { join } from "node:path";
import { readSource } from "../../compiler/text.js";
import { UserError } from "../../diagnostics/problems.js";

export interface Request {
  readonly config: { readonly rootDir: string };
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
    for (const step of ["jest", "jest-cli", "jest-config"]) {
      load = createRequire(load.resolve(step));
    }
  }
  return load(path) as Exported;
}

export class Inner {
  readonly #plain: Transformer;
  /** ts-jest checks types, which lowered text is not meant for, so lowered text goes to a second instance that does not. */
  readonly #unchecked: Transformer | undefined;
  /** ts-jest reads a file that is new to it from here, and not from the text that it is handed. */
  readonly #texts = new Map<string, string>();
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

  cacheKey(code: string, path: string, request: Request, isLowered: boolean): string | undefined {
    const [transformer, own] = this.#choose(request, isLowered);
    return transformer.getCacheKey?.(code, path, own);
  }

  process(input: string, path: string, request: Request, isLowered: boolean): Result {
    const [transformer, own] = this.#choose(request, isLowered);
    if (isLowered) this.#texts.set(path, input);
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
      { ...own, config: this.#copies.get(request.config)!, cacheFS: this.#texts },
    ];
  }
}

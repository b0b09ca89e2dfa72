/**
 * What a lowered file gains around the user's code: the runtime at its top, and helpers at its foot.
 * Those are function declarations, so they are there even if an import cycle calls into the file early.
 */
import { cached } from "../collections.js";
import type { ModuleFormat } from "../typescript/types.js";
import { type Code, join, quote } from "./code.js";
import type { Names } from "./names.js";

/** The modules of the runtime that generated code imports, by the name that it gives each. */
const MODULES = { $lazyval: "v2", $lazyvalImports: "v2/imports" } as const;

type Part = keyof typeof MODULES;

/** `runtime` is the package or path that has the runtime. */
export const runtimeModule = (runtime: string, part: Part = "$lazyval"): string =>
  quote(`${runtime}/${MODULES[part]}`);

export class Header {
  readonly #used = new Set<Part>();
  /** By what it does, each helper's name and code. */
  readonly #helpers = new Map<string, { name: string; code: Code }>();

  /** `vitestName` is the name of Vitest's `vi`, if `vi.hoisted` moves code above the imports. */
  constructor(
    private readonly names: Names,
    private readonly format: ModuleFormat,
    private readonly runtimePackage: string,
    private readonly vitestName: string | undefined,
  ) {}

  get usesRuntime(): boolean {
    return this.#used.size > 0;
  }

  /** An export of the runtime. */
  runtime(name: string, part: Part = "$lazyval"): string {
    this.#used.add(part);
    return `${this.names.stable(part)}.${name}`;
  }

  /** The name of a helper, which is declared once for each `base` and `shape`. */
  helper(base: string, shape: unknown, declare: (name: string) => Code): string {
    return cached(this.#helpers, JSON.stringify([base, shape]), () => {
      const name = this.names.fresh(base);
      return { name, code: declare(name) };
    }).name;
  }

  /** Valid once the whole file has been lowered. */
  helpers(): Code {
    return join(
      [...this.#helpers.values()].map(({ code }) => code),
      "\n",
    );
  }

  /** Valid once the whole file has been lowered. */
  imports(): Code {
    return join(
      [...this.#used].sort().map((part) => this.#import(part)),
      "\n",
    );
  }

  #import(part: Part): string {
    const [name, module] = [this.names.stable(part), runtimeModule(this.runtimePackage, part)];
    // Not an import, for which TypeScript would copy the module through a tslib helper.
    if (this.format === "commonjs") return `const ${name} = require(${module});`;
    return this.vitestName
      ? `const ${name} = await ${this.vitestName}.hoisted(() => import(${module}));`
      : `import * as ${name} from ${module};`;
  }
}

/**
 * What a lowered file gains around the user's code: the runtime at its top, and helpers at its foot.
 * Those are function declarations, so they are there even if an import cycle calls into the file early.
 */
import { cached } from "../collections.js";
import type { ModuleFormat } from "../compiler/types.js";
import { type Code, join, quote } from "./code.js";
import type { Names } from "./names.js";

/** The module that generated code imports, given the package or path that has the runtime. */
export const runtimeModule = (runtime: string): string => quote(`${runtime}/v2`);

export class Header {
  usesRuntime = false;
  /** By what it does, each helper's name and code. */
  readonly #helpers = new Map<string, { name: string; code: Code }>();

  /** `vitestName` is the name of Vitest's `vi`, if `vi.hoisted` moves code above the imports. */
  constructor(
    private readonly names: Names,
    private readonly format: ModuleFormat,
    private readonly module: string,
    private readonly vitestName: string | undefined,
  ) {}

  /** An export of the runtime. */
  runtime(name: string): string {
    this.usesRuntime = true;
    return `${this.names.stable("$lazyval")}.${name}`;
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
    if (!this.usesRuntime) return "";
    const name = this.names.stable("$lazyval");
    // Not an import, for which TypeScript would copy the module through a tslib helper.
    if (this.format === "commonjs") return `const ${name} = require(${this.module});`;
    return this.vitestName
      ? `const ${name} = await ${this.vitestName}.hoisted(() => import(${this.module}));`
      : `import * as ${name} from ${this.module};`;
  }
}

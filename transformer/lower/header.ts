/**
 * What a lowered file gains at its top.
 *
 *     import * as $lazyval from "lazyval/runtime/v1";
 *     const $thunks = $lazyval.marker();
 *     function $debug$d() {}
 */
import type { Plan } from "../analyze/plan.js";
import type { Syntax } from "../compiler/syntax.js";
import { findAncestor } from "../compiler/tree.js";
import type { ModuleFormat, Node } from "../compiler/types.js";
import { type Code, join, PURE, quote } from "./code.js";
import type { Names } from "./names.js";

export const RUNTIME = quote("lazyval/runtime/v1");

export class Header {
  usesRuntime = false;
  #usesMarker = false;
  readonly #sites = new Set<string>();

  constructor(
    private readonly syntax: Syntax,
    private readonly names: Names,
    private readonly format: ModuleFormat,
    private readonly plan: Plan,
  ) {}

  /** An export of `lazyval/runtime/v1`. */
  runtime(name: string): string {
    this.usesRuntime = true;
    return `${this.names.stable("$lazyval")}.${name}`;
  }

  /** The marker of a direct call, for use at a node. A constant costs nothing, but may not be set yet. */
  marker(at: Node): string {
    const { is } = this.syntax;
    const call = `${this.runtime("marker")}()`;
    const statement = findAncestor(at, ({ parent }) => is(parent, "SourceFile"));
    const isEarly =
      this.format === "esm" && this.plan.mayRunEarly && is(statement, "FunctionDeclaration");
    if (this.plan.hoister || isEarly) return call;
    this.#usesMarker = true;
    return this.names.stable("$thunks");
  }

  /**
   * An object on which the runtime notes what an imported name last stood for. It is a function
   * because that exists from the start, is constant to V8, and is never assigned to.
   */
  site(name: string): string {
    const site = this.names.stable(`$${name}`);
    this.#sites.add(site);
    return site;
  }

  /** Valid once the whole file has been lowered. */
  code(): Code {
    return join(
      [
        this.usesRuntime && this.#importRuntime(),
        this.#usesMarker &&
          `const ${this.names.stable("$thunks")} = ${PURE}${this.runtime("marker")}();`,
        ...[...this.#sites].map((site) => `function ${site}() {}`),
      ],
      "\n",
    );
  }

  #importRuntime(): string {
    const name = this.names.stable("$lazyval");
    // Not an import, for which TypeScript would copy the module through a tslib helper.
    if (this.format === "commonjs") return `const ${name} = require(${RUNTIME});`;
    return this.plan.hoister
      ? `const ${name} = await ${this.plan.hoister}.hoisted(() => import(${RUNTIME}));`
      : `import * as ${name} from ${RUNTIME};`;
  }
}

/**
 * What a lowered file gains at its top.
 *
 *     import * as $lazyval from "lazyval/runtime/v1";
 *     const $thunks = $lazyval.marker();
 *     const $debug$d = $lazyval.site();
 *     function get$thunks() { try { return $thunks ?? $lazyval.marker(); } catch { return $lazyval.marker(); } }
 *
 * V8 folds a `const` into the code that uses it, but takes no import, `var` or function of a module for
 * constant. Code that may run before the header goes through a getter, which is hoisted. Until then the
 * constant throws, or is `undefined` if a bundler has made a `var` of it.
 */
import type { Syntax } from "../compiler/syntax.js";
import { findAncestor } from "../compiler/tree.js";
import type { ModuleFormat, Node } from "../compiler/types.js";
import { type Code, join, PURE, quote } from "./code.js";
import type { Names } from "./names.js";

export const RUNTIME = quote("lazyval/runtime/v1");

/** The ways in which some of a module can run before its first statement. */
export interface StartUp {
  /** The name of Vitest's `vi`, if the file has code that `vi.hoisted` moves above its imports. */
  readonly vitestName: string | undefined;
  /** What may run that early: functions in an import cycle, or what Vitest hoists. */
  readonly runsEarly: "nothing" | "functions" | "anything";
}

export class Header {
  usesRuntime = false;
  /** The initializer of each constant. */
  readonly #constants = new Map<string, string>();
  /** The constant of each getter. */
  readonly #getters = new Map<string, string>();

  constructor(
    private readonly syntax: Syntax,
    private readonly names: Names,
    private readonly format: ModuleFormat,
    private readonly startUp: StartUp,
  ) {}

  /** An export of `lazyval/runtime/v1`. */
  runtime(name: string): string {
    this.usesRuntime = true;
    return `${this.names.stable("$lazyval")}.${name}`;
  }

  /** The marker of a direct call, for use at a node. */
  marker(at: Node): string {
    return this.#constant("$thunks", "marker", at);
  }

  /** An object on which the runtime notes what an imported name last stood for, for use at a node. */
  site(name: string, at: Node): string {
    return this.#constant(`$${name}`, "site", at);
  }

  /** Valid once the whole file has been lowered. */
  code(): Code {
    return join(
      [
        this.usesRuntime && this.#importRuntime(),
        ...[...this.#constants].map(([name, value]) => `const ${name} = ${PURE}${value};`),
        ...[...this.#getters].map(([getter, name]) => {
          const value = this.#constants.get(name);
          return `function ${getter}() { try { return ${name} ?? ${value}; } catch { return ${value}; } }`;
        }),
      ],
      "\n",
    );
  }

  #constant(base: string, maker: string, at: Node): string {
    const name = this.names.stable(base);
    this.#constants.set(name, `${this.runtime(maker)}()`);
    if (!this.#mayRunEarly(at)) return name;
    const getter = this.names.stable(`get${base}`);
    this.#getters.set(getter, name);
    return `${getter}()`;
  }

  #mayRunEarly(node: Node): boolean {
    const { is } = this.syntax;
    const { runsEarly } = this.startUp;
    if (runsEarly !== "functions") return runsEarly === "anything";
    const statement = findAncestor(node, ({ parent }) => is(parent, "SourceFile"));
    return this.format === "esm" && is(statement, "FunctionDeclaration");
  }

  #importRuntime(): string {
    const name = this.names.stable("$lazyval");
    // Not an import, for which TypeScript would copy the module through a tslib helper.
    if (this.format === "commonjs") return `const ${name} = require(${RUNTIME});`;
    return this.startUp.vitestName
      ? `const ${name} = await ${this.startUp.vitestName}.hoisted(() => import(${RUNTIME}));`
      : `import * as ${name} from ${RUNTIME};`;
  }
}

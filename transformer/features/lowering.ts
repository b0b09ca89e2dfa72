/** What the features share while one file is lowered. */
import type { Syntax } from "../compiler/syntax.js";
import { staticName, unwrap } from "../compiler/tree.js";
import type { ModuleFormat, Node, Settings } from "../compiler/types.js";
import { ClassSetUp } from "../emit/class-set-up.js";
import { type Code, join, js, quote } from "../emit/code.js";
import { Header } from "../emit/header.js";
import { Names } from "../emit/names.js";
import { RewriteBuilder } from "../emit/rewrites.js";
import { Scopes } from "../emit/scopes.js";
import type { Tag } from "../tags/file-tags.js";
import type { LazyImport, Loading } from "./imports/sites.js";
import type { Plan } from "./plan.js";

/** What the compiler, the tsconfig and the host decide about a file's output. */
export interface Environment {
  readonly syntax: Syntax;
  readonly settings: Settings;
  readonly proxySafe: boolean;
  readonly format: ModuleFormat;
  loadingOf(planned: LazyImport): Loading;
}

export class Lowering implements Environment {
  readonly syntax: Syntax;
  readonly settings: Settings;
  readonly proxySafe: boolean;
  readonly format: ModuleFormat;
  readonly loadingOf: Environment["loadingOf"];
  readonly rewrites = new RewriteBuilder();
  readonly names: Names;
  readonly header: Header;
  readonly scopes: Scopes;
  readonly classes: ClassSetUp;
  /** The variable that holds each tagged constant's or parameter's state, by its declaration. */
  readonly states = new Map<Node, string>();
  /** How a tagged parameter or constant is read, where that is not by calling its state or that state's `get`. */
  readonly readers = new Map<Node, Code>();
  /** What each name of a lazy import stands for, where it is read. */
  readonly imported = new Map<Node, Code>();
  /** The members of object literals that hold a stand-in at first. */
  readonly standIns: Node[] = [];
  readonly #keys = new Map<Node, string>();

  constructor(
    readonly plan: Plan,
    { syntax, settings, proxySafe, format, loadingOf }: Environment,
  ) {
    this.syntax = syntax;
    this.settings = settings;
    this.proxySafe = proxySafe;
    this.format = format;
    this.loadingOf = loadingOf;
    this.names = new Names(
      plan.file.text,
      /\.svelte\.[^/]*$/.test(plan.file.fileName) ? "_$" : "$",
    );
    this.header = new Header(syntax, this.names, format, plan.startUp);
    this.scopes = new Scopes(syntax, plan.deferred, this.names, this.rewrites);
    this.classes = new ClassSetUp(this);
  }

  /** A function of `lazyval/runtime/v1`. */
  runtime(name: string): string {
    return this.header.runtime(name);
  }

  /** A call of one. Arguments that are false or undefined are left out. */
  call(name: string, ...args: (Code | false | undefined)[]): Code {
    return js`${this.runtime(name)}(${join(args)})`;
  }

  /** `variable = value`, which must not give its name to an anonymous function or class. */
  assign(variable: string, expression: Node, value: Code): Code {
    const { syntax } = this;
    const isAnonymous = syntax.is(
      unwrap(syntax, expression),
      "ArrowFunction",
      "FunctionExpression",
      "ClassExpression",
    );
    return js`${variable} = ${isAnonymous ? js`(0, ${value})` : value}`;
  }

  /** `() => value` for a deferred expression. */
  thunk(expression: Node, value: Code = expression): Code {
    const { is, kindOf } = this.syntax;
    const isComma =
      is(expression, "BinaryExpression") && kindOf(expression.operatorToken) === "CommaToken";
    // Once a type assertion is erased, `<T>{}` starts with a brace too.
    const hasBrace = /[{<]/.test(this.plan.file.text[this.syntax.spanOf(expression).start]!);
    const body = isComma || hasBrace ? js`(${value})` : value;
    return () =>
      js`() => ${this.scopes.declarationsOf(expression) ? this.returning(expression, value) : body}`;
  }

  /** `{ return value; }` for a deferred expression. */
  returning(expression: Node, value: Code = expression): Code {
    return js`{ ${() => this.scopes.declarationsOf(expression)}${this.scopes.returnOf(expression, value)} }`;
  }

  /** A member's name as a value. A computed name is evaluated where it stands, and remembered. */
  keyOf(name: Node): string {
    const written = staticName(this.syntax, name);
    if (written !== undefined || !this.syntax.is(name, "ComputedPropertyName")) {
      return quote(written!);
    }
    let key = this.#keys.get(name);
    if (key === undefined) {
      const variable = this.scopes.variable(name, "$key");
      this.rewrites.use(name.expression, (value) => js`${variable} = ${this.call("key", value)}`);
      this.#keys.set(name, (key = variable));
    }
    return key;
  }

  /** The options of a tag as an object, or nothing for a plain tag. */
  optionsOf({ options }: Tag): string | undefined {
    return options.length
      ? `{ ${options.map((option) => `${option}: true`).join(", ")} }`
      : undefined;
  }

  /** What makes the cell of a tag with options, or nothing for a plain tag. */
  cellMaker(tag: Tag): Code | undefined {
    const options = this.optionsOf(tag);
    return options && this.call("optionCell", options);
  }
}

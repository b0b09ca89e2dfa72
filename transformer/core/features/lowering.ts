/** What the features share while one file is lowered. */
import { ClassSetUp } from "../emit/class-set-up.js";
import { block, type Code, join, js, quote, WIDTH } from "../emit/code.js";
import { Header, runtimeModule } from "../emit/header.js";
import { widthAt } from "../emit/layout.js";
import { Names } from "../emit/names.js";
import { RewriteBuilder } from "../emit/rewrites.js";
import { Scopes } from "../emit/scopes.js";
import type { Tag } from "../tags/file-tags.js";
import type { Syntax } from "../typescript/syntax.js";
import { staticName, unwrap } from "../typescript/tree.js";
import type { ModuleFormat, Node, Settings } from "../typescript/types.js";
import type { LazyImport, Loading } from "./imports/sites.js";
import type { Plan } from "./plan.js";

/** What the compiler, the tsconfig and the host decide about a file's output. */
export interface Environment {
  readonly syntax: Syntax;
  readonly settings: Settings;
  readonly proxySafe: boolean;
  readonly format: ModuleFormat;
  /** The package, or the path in one, that has the runtime. */
  readonly runtime: string;
  loadingOf(planned: LazyImport): Loading;
}

export class Lowering {
  readonly syntax: Syntax;
  readonly settings: Settings;
  readonly proxySafe: boolean;
  readonly format: ModuleFormat;
  readonly loadingOf: Environment["loadingOf"];
  /** The runtime's module, as a string literal. */
  readonly runtimeModule: string;
  readonly rewrites = new RewriteBuilder();
  readonly names: Names;
  readonly header: Header;
  readonly scopes: Scopes;
  readonly classes: ClassSetUp;
  /** The variable that holds the state of each tagged constant, parameter or class member, by its declaration. */
  readonly states = new Map<Node, string>();
  /** The bit of each lazy class member. */
  readonly bits = new Map<Node, number>();
  /** What each name of a lazy import stands for, where it is read. */
  readonly imported = new Map<Node, Code>();
  /** The members of object literals that hold a stand-in at first. */
  readonly standIns: Node[] = [];
  readonly #keys = new Map<Node, string>();

  constructor(
    readonly plan: Plan,
    { syntax, settings, proxySafe, format, runtime, loadingOf }: Environment,
  ) {
    this.syntax = syntax;
    this.settings = settings;
    this.proxySafe = proxySafe;
    this.format = format;
    this.runtimeModule = runtimeModule(runtime);
    this.loadingOf = loadingOf;
    this.names = new Names(
      plan.file.text,
      /\.svelte\.[^/]*$/.test(plan.file.fileName) ? "_$" : "$",
    );
    this.header = new Header(this.names, format, runtime, plan.vitestName);
    this.scopes = new Scopes(syntax, plan.deferred, this.names, this.rewrites);
    this.classes = new ClassSetUp(this);
  }

  /** A function of the runtime. */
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

  /** Whether the line on which a node starts would grow too long by that many characters. */
  overflows(node: Node, added: number): boolean {
    return widthAt(this.plan.file.text, this.syntax.spanOf(node).start) + added > WIDTH;
  }

  /** `() => value` for a deferred expression. `added` is about how much else its line gains. */
  thunk(expression: Node, value: Code = expression, added = 0): Code {
    const { is, kindOf } = this.syntax;
    const isComma =
      is(expression, "BinaryExpression") && kindOf(expression.operatorToken) === "CommaToken";
    // Once a type assertion is erased, `<T>{}` starts with a brace too.
    const hasBrace = /[{<]/.test(this.plan.file.text[this.syntax.spanOf(expression).start]!);
    const body = isComma || hasBrace ? js`(${value})` : value;
    const isLong = added > 0 && this.overflows(expression, added);
    return () =>
      js`() => ${isLong || this.scopes.declarationsOf(expression) ? this.returning(expression, value) : body}`;
  }

  /** `{ return value; }` for a deferred expression. */
  returning(expression: Node, value: Code = expression): Code {
    return block([
      () => this.scopes.declarationsOf(expression),
      this.scopes.returnOf(expression, value),
    ]);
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

  /** What makes the cell of a tag with options, or nothing for a plain tag. */
  cellMaker({ options }: Tag): Code | undefined {
    const flags = options.map((option) => `${option}: true`);
    return flags.length ? this.call("withOptions", `{ ${flags.join(", ")} }`) : undefined;
  }
}

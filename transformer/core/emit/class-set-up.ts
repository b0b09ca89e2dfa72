/**
 * Gathers what a class must do as it is defined, and the members that it gains.
 *
 *     class C { … }   =>   class C { #generated; static { setUp(this); } … }
 *
 * Both come first, so that static initializers find the class complete.
 */
import { append } from "../collections.js";
import type { Syntax } from "../typescript/syntax.js";
import {
  type ClassNode,
  constructorOf,
  heritageOf,
  isDecorated,
  isSuperCall,
  modifiersOf,
  superStatementOf,
  thisContainer,
  walk,
} from "../typescript/tree.js";
import type { Settings } from "../typescript/types.js";
import { block, type Code, join, js } from "./code.js";
import type { Names } from "./names.js";
import type { RewriteBuilder } from "./rewrites.js";
import type { Scopes } from "./scopes.js";

interface Tools {
  readonly syntax: Syntax;
  readonly settings: Settings;
  readonly names: Names;
  readonly rewrites: RewriteBuilder;
  readonly scopes: Scopes;
}

/** Makes a statement from the expression for the class. */
type Step = (self: string) => Code;

export class ClassSetUp {
  readonly #members = new Map<ClassNode, Code[]>();
  readonly #initializers = new Map<ClassNode, Code[]>();
  readonly #steps = new Map<ClassNode, Step[]>();

  constructor(private readonly tools: Tools) {}

  addMember(owner: ClassNode, member: Code): void {
    append(this.#members, owner, member);
  }

  addStep(owner: ClassNode, step: Step): void {
    append(this.#steps, owner, step);
  }

  /** Runs an expression for each instance as soon as there is a `this`, before its own fields. */
  addInitializer(owner: ClassNode, expression: Code): void {
    if (this.acceptsFields(owner)) append(this.#initializers, owner, expression);
    else this.addToConstructor(owner, [expression]);
  }

  /** Where fields are not native, TypeScript can place initializers only after a top-level `super(…)`. */
  acceptsFields(owner: ClassNode): boolean {
    const { syntax } = this.tools;
    const body = constructorOf(syntax, owner)?.body;
    return (
      !body ||
      !heritageOf(syntax, owner, "ExtendsKeyword").length ||
      !!superStatementOf(syntax, body)
    );
  }

  /** Runs expressions in the constructor as soon as there is a `this`. */
  addToConstructor(owner: ClassNode, expressions: readonly Code[]): void {
    const { syntax, rewrites, scopes } = this.tools;
    const constructor = constructorOf(syntax, owner)!;
    const body = constructor.body!;
    const superStatement = superStatementOf(syntax, body);
    if (superStatement || !heritageOf(syntax, owner, "ExtendsKeyword").length) {
      for (const expression of expressions) {
        if (superStatement) rewrites.insert("after", superStatement, js`${expression};`);
        else scopes.prepend(body, js`${expression};`);
      }
      return;
    }
    walk(syntax, body, (node) => {
      if (!isSuperCall(syntax, node) || thisContainer(syntax, node) !== constructor) return;
      rewrites.wrap(node, (call) => js`(${join([call, ...expressions])}, this)`);
    });
  }

  /**
   * A standard decorator may replace the class before static blocks run, and under the legacy ones
   * a static block has no `this`. Then a decorator of ours does the steps, outside the class's body.
   */
  isSetUpFromOutside(owner: ClassNode): boolean {
    return (
      this.#decorators(owner).length > 0 &&
      !(this.tools.settings.experimentalDecorators && owner.name)
    );
  }

  finish(): void {
    const { syntax, rewrites, names } = this.tools;
    for (const [owner, expressions] of this.#initializers) {
      const value = expressions.length > 1 ? js`(${join(expressions)})` : expressions[0]!;
      this.addMember(owner, js`#${names.stable("$setUp")} = ${value};`);
    }
    for (const [owner, steps] of this.#steps) {
      // To compile a static block down, TypeScript needs the name that it gives to `export default class`
      // only if there is a static field.
      if (
        syntax.is(owner, "ClassDeclaration") &&
        !owner.name &&
        this.tools.settings.target !== "es2022"
      ) {
        this.addMember(owner, `static #${names.stable("$named")} = 0;`);
      }
      const decorator = this.#decorators(owner).at(-1);
      const body = (self: string): Code => block(steps.map((step) => js`${step(self)};`));
      if (this.isSetUpFromOutside(owner)) {
        const self = names.stable("$class");
        rewrites.insert("after", decorator!, js`@((${self}) => ${body(self)})`);
      } else this.addMember(owner, js`static ${body(this.#selfInStaticBlock(owner))}`);
    }
    for (const [owner, members] of this.#members) {
      const first = owner.members.find(syntax.isWritten);
      for (const member of members) {
        rewrites.insert(first ? "before" : "inside", first ?? owner, member);
      }
    }
  }

  /** Legacy decorators, even on the constructor's parameters alone, leave a static block without `this`. */
  #selfInStaticBlock(owner: ClassNode): string {
    const { syntax } = this.tools;
    const parameters = constructorOf(syntax, owner)?.parameters ?? [];
    const hasDecorators = [owner, ...parameters].some((node) => isDecorated(syntax, node));
    return (hasDecorators && owner.name?.text) || "this";
  }

  #decorators(owner: ClassNode): ReturnType<typeof modifiersOf> {
    const { syntax } = this.tools;
    return modifiersOf(syntax, owner).filter((modifier) => syntax.is(modifier, "Decorator"));
  }
}

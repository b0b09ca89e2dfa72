/** Finds room for generated declarations: at the top of a scope, and for temporaries. */
import { append, cached } from "../collections.js";
import type { Syntax } from "../typescript/syntax.js";
import {
  CLAUSES,
  countDirectives,
  findAncestor,
  rootDeclaration,
  STATEMENT_LISTS,
  type StatementList,
} from "../typescript/tree.js";
import type { Node } from "../typescript/types.js";
import { block, type Code, js } from "./code.js";
import type { Names } from "./names.js";
import type { RewriteBuilder } from "./rewrites.js";

export class Scopes {
  /** By the statement, deferred expression, arrow body or initializer that declares them. */
  readonly #temporaries = new Map<Node, string[]>();
  readonly #counts = new Map<Node, Map<string, number>>();
  /** Statements for the top of a `switch`, or of an arrow's body that is an expression. */
  readonly #prologues = new Map<Node, Code[]>();

  constructor(
    private readonly syntax: Syntax,
    private readonly deferred: ReadonlySet<Node>,
    private readonly names: Names,
    private readonly rewrites: RewriteBuilder,
  ) {}

  /** Runs a statement first in a block, file, `switch` clause's scope or function body. */
  prepend(scope: Node, statement: Code, origin?: Node): void {
    const { syntax, rewrites } = this;
    if (syntax.is(scope, ...CLAUSES)) return append(this.#prologues, scope.parent, statement);
    if (!syntax.is(scope, ...STATEMENT_LISTS)) return append(this.#prologues, scope, statement);
    const { statements } = scope as StatementList;
    const directives = countDirectives(syntax, scope);
    const first = statements.find((one, at) => at >= directives && syntax.isWritten(one));
    if (first) rewrites.insert("before", first, statement, origin);
    else if (statements.length) rewrites.insert("after", statements.at(-1)!, statement, origin);
    else rewrites.insert("inside", scope, statement, origin);
  }

  /** A variable for use within the expression `at`. Every activation of that code has its own. */
  temporary(at: Node, base: string): string {
    const host = this.#hostOf(at);
    const counts = cached(this.#counts, this.#scopeOf(host), () => new Map<string, number>());
    const count = (counts.get(base) ?? 0) + 1;
    counts.set(base, count);
    const name = this.names.stable(count === 1 ? base : `${base}_${count}`);
    append(this.#temporaries, host, name);
    return name;
  }

  /** Where temporaries must differ in name. Those of a `case` label are declared outside its clauses. */
  #scopeOf(host: Node): Node {
    const { syntax } = this;
    while (syntax.is(host.parent, ...CLAUSES)) host = this.#hostOf(host.parent);
    return syntax.isStatement(host) ? host.parent : host;
  }

  /** A variable declared just outside `at`, which code nested in `at` can use as well. */
  variable(at: Node, base: string): string {
    const name = this.names.fresh(base);
    append(this.#temporaries, this.#hostOf(at), name);
    return name;
  }

  /** Declares the temporaries of deferred expressions, for the thunk or getter that holds them. */
  declarationsOf(...expressions: Node[]): string {
    const names = new Set(
      expressions.flatMap((expression) => this.#temporaries.get(expression) ?? []),
    );
    return names.size ? `let ${[...names].join(", ")};` : "";
  }

  /** A comment before the value may end its line, and `return` would end with it. */
  returnOf(expression: Node, value: Code = expression): Code {
    const before = expression
      .getSourceFile()
      .text.slice(expression.pos, this.syntax.spanOf(expression).start);
    return before.includes("/") ? js`return (${value});` : js`return ${value};`;
  }

  finish(): void {
    const { syntax, rewrites } = this;
    for (const [host, names] of this.#temporaries) {
      if (this.deferred.has(host)) continue;
      const declaration = `let ${names.join(", ")};`;
      if (this.#isArrowBody(host)) append(this.#prologues, host, declaration);
      else if (!syntax.isStatement(host)) {
        rewrites.use(
          host,
          (value) => js`(() => ${block([declaration, js`return (${value});`])})()`,
        );
      } else if (syntax.is(host.parent, ...STATEMENT_LISTS)) {
        rewrites.insert("before", host, declaration);
      } else rewrites.use(host, (statement) => block([declaration, statement]));
    }
    for (const [scope, statements] of this.#prologues) {
      if (!syntax.is(scope, "CaseBlock")) {
        rewrites.use(scope, (value) => block([...statements, this.returnOf(scope, value)]));
        continue;
      }
      // The first test is the only code that runs in a switch's scope whichever clause is taken.
      rewrites.insert("before", scope.clauses[0]!, js`case ((() => ${block(statements)})(), {}):`);
    }
  }

  #isArrowBody(node: Node): boolean {
    return this.syntax.is(node.parent, "ArrowFunction") && node.parent.body === node;
  }

  #hostOf(at: Node): Node {
    const { is, isStatement } = this.syntax;
    const inParameter = (element: Node): boolean =>
      is(element, "BindingElement") && is(rootDeclaration(this.syntax, element), "Parameter");
    return findAncestor(at, (node) => {
      const { parent } = node;
      if (this.deferred.has(node) || this.#isArrowBody(node)) return true;
      if (isStatement(node)) return !is(parent, "LabeledStatement", "ModuleDeclaration");
      if (is(parent, "ComputedPropertyName")) return inParameter(parent.parent);
      if (is(parent, "BindingElement")) return parent.initializer === node && inParameter(parent);
      return (
        is(parent, "PropertyDeclaration", "Parameter", "EnumMember") && parent.initializer === node
      );
    })!;
  }
}

/**
 * Follows a callee back to the places where TypeScript merged several types into one: `?:`, `??`,
 * an array, a default, a second `return`. It keeps only one of two function types that fit each
 * other, and which one differs between compilers and even between runs.
 */
import type ts from "typescript";
import { cached } from "../../collections.js";
import { isDeclarationName } from "../../files.js";
import {
  ACCESSES,
  calleeOf,
  CLASSES,
  dottedName,
  findAncestor,
  FUNCTIONS,
  isFunctionLiteral,
  labelOf,
  operatorOf,
  outermost,
  staticName,
  walk,
} from "../../typescript/tree.js";
import type { Node, Sym } from "../../typescript/types.js";
import type { Context } from "../context.js";
import { accessedName } from "../reads/find.js";
import { functionMethod } from "./function-methods.js";

/** The way from a value to the callee inside it: property names and `RESULT`. Elements take no step. */
export type Path = readonly string[];

export const RESULT = "()";
/** Longer paths only come from recursive data, and would never end. */
export const LONGEST_PATH = 4;

export interface Origin {
  /** An expression or a declaration. */
  readonly node: Node;
  readonly path: Path;
  readonly sources: Origin[];
  /** The sources whose types were merged here. */
  readonly rivals: Origin[];
}

/** An origin, and all that it comes from. */
export function sourcesOf(root: Origin): Origin[] {
  const reached = new Set([root]);
  for (const { sources } of reached) for (const source of sources) reached.add(source);
  return [...reached];
}

const MERGING: readonly (string | undefined)[] = [
  "QuestionQuestionToken",
  "BarBarToken",
  "AmpersandAmpersandToken",
  "QuestionQuestionEqualsToken",
  "BarBarEqualsToken",
];

/** The graph of where the callees of one file come from. */
export class Origins {
  readonly all: Origin[] = [];
  readonly #known = new Map<Node, Map<string, Origin>>();
  /** Names whose declarations are still to be asked for, all at once. */
  #names: { name: Node; from: Origin; path: Path }[] = [];
  /** The same for the properties that patterns take. */
  #taken: { key: string; from: Origin }[] = [];

  constructor(private readonly context: Context) {}

  trace(starts: readonly Pick<Origin, "node" | "path">[]): Origin[] {
    const { checker, tagIndex, visibility } = this.context;
    const roots = starts.map(({ node, path }) => this.#originOf(node, path));
    const isSource = {
      has: (key: string) =>
        visibility.mayLoseTags(key) && (!isDeclarationName(key) || tagIndex.merged.has(key)),
    };
    const declarationsOf = (symbol: Sym | undefined): Node[] =>
      symbol ? checker.declarationsOf(symbol, isSource) : [];
    for (let done = 0; done < this.all.length;) {
      while (done < this.all.length) this.#expand(this.all[done++]!);
      const names = this.#names.splice(0);
      checker.symbolsAt(names.map(({ name }) => name)).forEach((symbol, index) => {
        const { from, path } = names[index]!;
        this.#link(from, declarationsOf(symbol), path);
      });
      const taken = this.#taken.splice(0);
      checker.typesAt(taken.map(({ from }) => from.node.parent)).forEach((type, index) => {
        const { key, from } = taken[index]!;
        const property = checker.exportsOf(type)?.get(key) ?? checker.propertyOf(type, key);
        this.#link(from, declarationsOf(property));
      });
    }
    return roots;
  }

  #originOf(node: Node, path: Path): Origin {
    const byPath = cached(this.#known, node, () => new Map<string, Origin>());
    return cached(byPath, path.join("\0"), () => {
      const origin = { node, path, sources: [], rivals: [] };
      this.all.push(origin);
      return origin;
    });
  }

  #link(from: Origin, nodes: readonly (Node | undefined)[], path = from.path): Origin[] {
    if (path.length > LONGEST_PATH) return [];
    const linked = nodes.flatMap((node) => (node ? [this.#originOf(node, path)] : []));
    for (const origin of linked) from.sources.push(origin);
    return linked;
  }

  #merge(from: Origin, nodes: readonly (Node | undefined)[], path = from.path): void {
    const linked = this.#link(from, nodes, path);
    if (linked.length > 1) for (const origin of linked) from.rivals.push(origin);
  }

  #expand(origin: Origin): void {
    const { syntax } = this.context;
    const { is } = syntax;
    const { node, path } = origin;
    if (is(node, "Identifier")) this.#names.push({ name: node, from: origin, path });
    else if (is(node, ...ACCESSES)) {
      const [name, key] = accessedName(this.context, node) ?? [];
      const isIndex = name === undefined || is(key, "NumericLiteral");
      this.#link(origin, [node.expression], isIndex ? path : [name, ...path]);
      if (!isIndex) this.#names.push({ name: key!, from: origin, path });
    } else if (is(node, "ConditionalExpression")) {
      this.#merge(origin, [node.whenTrue, node.whenFalse]);
    } else if (is(node, "BinaryExpression")) {
      const operator = operatorOf(syntax, node);
      if (MERGING.includes(operator)) this.#merge(origin, [node.left, node.right]);
      else if (operator === "CommaToken" || operator === "EqualsToken") {
        this.#link(origin, [node.right]);
      }
    } else if (is(node, "ArrayLiteralExpression")) {
      this.#merge(
        origin,
        node.elements.map((item) => (is(item, "SpreadElement") ? item.expression : item)),
      );
    } else if (is(node, "ObjectLiteralExpression")) this.#expandLiteral(origin, node);
    // A bound function has a type of its own, which `lost-tags.ts` looks at.
    else if (!path.length && functionMethod(syntax, node)?.name === "bind") return;
    else if (is(node, "CallExpression", "NewExpression")) {
      this.#link(origin, [node.expression], [RESULT, ...path]);
      this.#linkInputs(origin, node);
    } else if (is(node, ...FUNCTIONS)) {
      const isGetter = is(node, "GetAccessor");
      if (!node.type && (isGetter || path[0] === RESULT)) {
        this.#merge(origin, this.#returnsOf(node), isGetter ? path : path.slice(1));
      }
    } else if (
      is(
        node,
        "ParenthesizedExpression",
        "NonNullExpression",
        "SatisfiesExpression",
        "AwaitExpression",
        "ExportAssignment",
      ) ||
      (is(node, "AsExpression") && syntax.textOf(node.type) === "const")
    ) {
      this.#link(origin, [node.expression]);
    } else this.#expandDeclaration(origin);
  }

  /** Named properties are reached by their symbols, so only spreads and computed reads are left. */
  #expandLiteral(origin: Origin, literal: ts.ObjectLiteralExpression): void {
    const { syntax } = this.context;
    const [name, ...rest] = origin.path;
    const named = literal.properties.filter((property) => labelOf(syntax, property) === name);
    const spreads = literal.properties.flatMap((property) =>
      syntax.is(property, "SpreadAssignment") ? [property.expression] : [],
    );
    const linked = [...this.#link(origin, named, rest), ...this.#link(origin, spreads)];
    if (linked.length > 1) origin.rivals.push(...linked);
    if (!linked.length) this.#merge(origin, [...literal.properties]);
  }

  /** A generic function may hand back, or hand to a callback, anything that it was given. */
  #linkInputs(origin: Origin, call: ts.CallExpression | ts.NewExpression): void {
    const { syntax } = this.context;
    const callee = calleeOf(syntax, call);
    const inputs = [...(call.arguments ?? [])];
    this.#link(origin, syntax.is(callee, ...ACCESSES) ? [callee.expression, ...inputs] : inputs);
    const callbacks = inputs.filter((input) => isFunctionLiteral(syntax, input));
    this.#link(origin, callbacks, [RESULT, ...origin.path]);
  }

  #expandDeclaration(origin: Origin): void {
    const { syntax } = this.context;
    const { is } = syntax;
    const { node, path } = origin;
    if (is(node, "ShorthandPropertyAssignment")) this.#link(origin, [node.name]);
    else if (is(node, "PropertyAssignment")) this.#link(origin, [node.initializer]);
    else if (is(node, "BindingElement")) {
      const isNamed = is(node.parent, "ObjectBindingPattern") && !node.dotDotDotToken;
      const key = isNamed ? staticName(syntax, node.propertyName ?? node.name) : undefined;
      if (key !== undefined) this.#taken.push({ key, from: origin });
      const holder = node.parent.parent;
      const whole = this.#link(origin, [holder], key === undefined ? path : [key, ...path]);
      // The pattern's own type already has the default in it.
      if (node.initializer && whole[0]) {
        origin.rivals.push(whole[0], ...this.#link(origin, [node.initializer]));
      }
    } else if (is(node, "VariableDeclaration", "PropertyDeclaration", "Parameter") && !node.type) {
      const loop = node.parent.parent;
      const call = outermost(syntax, node.parent).parent;
      if (node.initializer) this.#link(origin, [node.initializer]);
      else if (is(loop, "ForOfStatement")) this.#link(origin, [loop.expression]);
      else if (!is(node, "Parameter")) this.#merge(origin, this.#valuesAssignedTo(node));
      else if (is(call, "CallExpression", "NewExpression")) this.#linkInputs(origin, call);
    } else {
      const { type } = node as Partial<ts.VariableDeclaration>;
      const name = is(type, "TypeQuery") ? type.exprName : undefined;
      if (name) {
        this.#names.push({
          name: is(name, "QualifiedName") ? name.right : name,
          from: origin,
          path,
        });
      }
    }
  }

  #returnsOf(node: ts.FunctionLikeDeclaration): (Node | undefined)[] {
    const { syntax } = this.context;
    if (!syntax.is(node.body, "Block")) return [node.body];
    const returned: (Node | undefined)[] = [];
    walk(syntax, node.body, (part) => {
      if (syntax.is(part, "ReturnStatement")) returned.push(part.expression);
      return !syntax.is(part, ...FUNCTIONS, ...CLASSES, "ExpressionStatement", "VariableStatement");
    });
    return returned;
  }

  /** A variable or field with neither type nor initializer takes its type from these. */
  #valuesAssignedTo(declaration: Node): Node[] {
    const { syntax } = this.context;
    const isField = syntax.is(declaration, "PropertyDeclaration");
    const target = (isField ? "this." : "") + labelOf(syntax, declaration);
    const scope = findAncestor(declaration, (node) =>
      syntax.is(node, "Block", "SourceFile", ...CLASSES),
    )!;
    const values: Node[] = [];
    walk(syntax, scope, (node) => {
      if (
        syntax.is(node, "BinaryExpression") &&
        syntax.isAssignmentOperator(node.operatorToken) &&
        dottedName(syntax, node.left) === target
      ) {
        values.push(node.right);
      }
    });
    return values;
  }
}

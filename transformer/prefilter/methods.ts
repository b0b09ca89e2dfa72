/**
 * Tagged methods, which are followed by their names. Many properties share such a name, and a computed key
 * has none, so the checker is asked about each place that could take a method off its object.
 */
import type ts from "typescript";
import { cached } from "../collections.js";
import { checkerOnDemand } from "../compiler/on-demand.js";
import type { Syntax } from "../compiler/syntax.js";
import {
  ACCESSES,
  dottedName,
  isAssignmentTarget,
  isCallee,
  outermost,
  staticName,
  walk,
} from "../compiler/tree.js";
import type { Compiler, Node, SourceFile, Type } from "../compiler/types.js";
import { guarded } from "../diagnostics/problems.js";
import type { Signatures } from "../scope/signatures.js";
import type { ImportGraph } from "./import-graph.js";
import { mayMention, mentionsOf } from "./name-search.js";
import type { FileSymbols } from "./tagged-symbols.js";
import { findTypeDependents, mayCarry, type TypeDependents } from "./type-flow.js";
import type { WalkCache } from "./walk-cache.js";

const COMPUTED_CALL = /\][\s!)]*(?:\?\.\s*)?[(<`]/;
/** Matches whatever `takenWithoutName` can find, apart from the use of a generic function or type. */
const NAMELESS = /\[(?!\d*\])|\b(?:values|entries|Reflect|infer)\b/;
/** What may stand between a generic function or type and the holder that it is given. */
const WRAPPERS = [
  "ObjectLiteralExpression",
  "SpreadAssignment",
  "TypeReference",
  "TypeQuery",
] as const;

/** Where a file may take a method off its object. */
interface Places {
  readonly byName: readonly Node[];
  readonly nameless: readonly Node[];
}

export class Methods {
  readonly names: readonly string[];
  /** The files that can see a tagged method. */
  readonly dependents: TypeDependents;
  readonly #declarers: ReadonlySet<string>;
  /** The files that declare one, and the barrels that may pass on what these export. */
  readonly #declaringFiles: Set<string>;
  readonly #takes = new Map<string, boolean>();

  constructor(
    private readonly compiler: Compiler,
    graph: ImportGraph,
    private readonly walks: WalkCache,
    private readonly signatures: Signatures,
    symbols: ReadonlyMap<string, FileSymbols>,
  ) {
    this.names = [...new Set([...symbols.values()].flatMap(({ methods }) => methods))];
    this.#declarers = new Set(
      [...symbols].filter(([, { methods }]) => methods.length).map(([key]) => key),
    );
    this.dependents = findTypeDependents(compiler, graph, walks, [...this.#declarers]);
    this.#declaringFiles = new Set(this.#declarers);
    for (const home of this.#declaringFiles) {
      for (const importer of graph.importersOf(home)) {
        if (this.dependents.get(importer)?.passesOn && this.#reExports(importer)) {
          this.#declaringFiles.add(importer);
        }
      }
    }
  }

  mayBeUsedIn(key: string): boolean {
    return this.#mayHave(key, COMPUTED_CALL);
  }

  /** Those of the files that may take one off its object. They are asked about together, to save round trips. */
  takersAmong(keys: readonly string[]): string[] {
    const open = keys.filter((key) => !this.#takes.has(key) && this.#mayHave(key, NAMELESS));
    const takers = guarded(open[0] ?? "", () => this.#findTakers(open));
    for (const key of open) this.#takes.set(key, takers.has(key));
    return keys.filter((key) => this.#takes.get(key));
  }

  #reExports(key: string): boolean {
    const { syntax, sourceFile } = this.compiler;
    return sourceFile(key)!.statements.some(
      (node) => syntax.is(node, "ExportDeclaration") && node.moduleSpecifier,
    );
  }

  #mayHave(key: string, nameless: RegExp): boolean {
    if (!this.dependents.has(key) || key.endsWith(".json")) return false;
    const { text } = this.compiler.find(key)!;
    return (
      mayMention(text, this.names) ||
      nameless.test(text) ||
      this.#pathsToDeclaringFiles(key).length > 0
    );
  }

  #placesIn(key: string): Places {
    const file = this.compiler.sourceFile(key)!;
    const inputs = [
      this.names,
      this.dependents.get(key),
      this.#pathsToDeclaringFiles(key),
      this.#declarers.has(key),
    ];
    return this.walks.of(file, ["taken", inputs], () => this.#findPlaces(key, file));
  }

  #findPlaces(key: string, file: SourceFile): Places {
    const { syntax } = this.compiler;
    const statements = file.statements.filter((one) =>
      mayCarry(syntax, this.dependents.get(key)!, one),
    );
    const holders = this.#holdersIn(key, file);
    return {
      byName: mentionsOf(syntax, file, this.names)
        .filter((name) => statements.some(({ pos, end }) => pos <= name.pos && name.end <= end))
        .flatMap((name) => takenByName(syntax, name) ?? []),
      nameless: statements.flatMap((one) => takenWithoutName(syntax, one, this.names, holders)),
    };
  }

  #findTakers(keys: readonly string[]): Set<string> {
    const { keyOf, syntax } = this.compiler;
    const checker = checkerOnDemand(() => this.compiler.checker);
    const places = keys.map((key) => this.#placesIn(key));
    const takers = new Set<string>();
    const take = (node: Node): unknown => takers.add(keyOf(node.getSourceFile()));
    const byName = places.flatMap((one) => one.byName);
    checker.signaturesOf(checker.typesAt(byName), "call").forEach((signatures, at) => {
      const node = byName[at]!;
      // Any function will do, since a union may have lost the tagged one. A `let` has no type until it is assigned.
      if (signatures.flat().length || isAssignmentTarget(syntax, node)) take(node);
    });

    const others = [...byName, ...places.flatMap((one) => one.nameless)].filter(
      (node) => !takers.has(keyOf(node.getSourceFile())),
    );
    const parts = new Map<Type, readonly Type[]>();
    const partsOf = (type: Type): readonly Type[] =>
      cached(parts, type, () => checker.partsOf(type, "typeArguments"));
    // `Object.entries` has it two levels down.
    const types = checker
      .typesAt(others)
      .map((type) => [type, ...partsOf(type), ...partsOf(type).flatMap(partsOf)]);
    const all = [...new Set(types.flat())];
    const callables = this.signatures.of(all, "call");
    const tagged = new Set(all.filter((_, at) => callables[at]!.pattern));
    for (const [at, node] of others.entries()) {
      if (types[at]!.some((type) => tagged.has(type))) take(node);
    }
    return takers;
  }

  #pathsToDeclaringFiles(key: string): string[] {
    return this.compiler
      .importsOf(key)
      .filter((one) => this.#declaringFiles.has(one.key))
      .map(({ specifier }) => specifier);
  }

  /** The names that may hold an object with a tagged method. */
  #holdersIn(key: string, file: SourceFile): Set<string> {
    const { syntax } = this.compiler;
    const paths = this.#pathsToDeclaringFiles(key);
    const holders = new Set<string>();
    const isImport = (node: Node): boolean =>
      syntax.is(node, "ImportDeclaration") &&
      paths.includes(staticName(syntax, node.moduleSpecifier)!);
    for (const root of this.#declarers.has(key) ? [file] : file.statements.filter(isImport)) {
      walk(syntax, root, (node) => void (syntax.is(node, "Identifier") && holders.add(node.text)));
    }
    return holders;
  }
}

function takenByName(syntax: Syntax, name: Node): Node | undefined {
  const { is } = syntax;
  const { parent } = name;
  if (is(parent, ...ACCESSES)) {
    const isTaken =
      parent.expression !== name &&
      !isCallee(syntax, parent) &&
      !isAssignmentTarget(syntax, parent);
    return isTaken ? parent : undefined;
  }
  if (is(parent, "BindingElement")) {
    return (parent.propertyName ?? parent.name) === name ? parent.name : undefined;
  }
  if (is(parent, "QualifiedName")) return parent.right === name ? name : undefined;
  const isPattern =
    is(parent, "PropertyAssignment", "ShorthandPropertyAssignment") &&
    isAssignmentTarget(syntax, parent.parent);
  return isPattern ? ((parent as ts.PropertyAssignment).initializer ?? name) : undefined;
}

/** A generic function or type could take apart any of the `holders` that it is given. */
function takenWithoutName(
  syntax: Syntax,
  statement: Node,
  methods: readonly string[],
  holders: ReadonlySet<string>,
): Node[] {
  const { is } = syntax;
  const found: Node[] = [];
  const isSuspect = (argument: Node): boolean => {
    if (is(argument, "Identifier")) return holders.has(argument.text);
    return is(argument, ...WRAPPERS)
      ? syntax.childrenOf(argument).some(isSuspect)
      : methods.includes(staticName(syntax, argument)!);
  };
  walk(syntax, statement, (node) => {
    if (is(node, "ElementAccessExpression")) {
      const isWritten = is(node.argumentExpression, "StringLiteral", "NumericLiteral");
      const isUsed = !isCallee(syntax, node) && !isAssignmentTarget(syntax, node);
      if (!isWritten && isUsed) found.push(node);
    } else if (is(node, "IndexedAccessType", "ConditionalType")) found.push(node);
    else if (is(node, "TypeReference")) {
      if (node.typeArguments?.some(isSuspect)) found.push(node);
    } else if (is(node, "BindingElement") && is(node.propertyName, "ComputedPropertyName")) {
      found.push(node.name);
    } else if (
      is(node, "CallExpression") &&
      !is(outermost(syntax, node).parent, "ExpressionStatement")
    ) {
      const lists = /^(?:Object\.(?:values|entries)|Reflect\.get)$/.test(
        dottedName(syntax, node.expression) ?? "",
      );
      if (lists || node.arguments.some(isSuspect)) found.push(node);
    }
  });
  return found;
}

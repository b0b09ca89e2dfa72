/**
 * In a cycle of ES modules, a function declaration can be called before its module has started. It has no
 * mark yet, and no caller can tell it from a mock, so its arguments would be passed as values.
 *
 * Which module starts first depends on the entry point, so any order is taken to be possible.
 */
import type ts from "typescript";
import { cached } from "../collections.js";
import type { WarningContext } from "../features/warning-context.js";
import { isInPackage } from "../files.js";
import {
  ACCESSES,
  CALLS,
  findAncestor,
  implementationOf,
  isReference,
  isStatic,
  isTypeOnlyImport,
  labelOf,
  runsLater,
  staticName,
  walk,
} from "../typescript/tree.js";
import type { Compiler, Node, SourceFile } from "../typescript/types.js";
import { componentFinder } from "./cycles.js";

/** For each top-level statement that may run while a cycle loads, up to two files whose loading leads to it. */
type Causes = Map<Node, Set<string>>;

export class EarlyCalls {
  /** By any import, which needs no parsing. */
  readonly #looseCycleOf: (key: string) => ReadonlySet<string>;
  #cycleOf: ((key: string) => ReadonlySet<string>) | undefined;
  readonly #causes = new Map<ReadonlySet<string>, Causes>();

  constructor(private readonly compiler: Compiler) {
    this.#looseCycleOf = componentFinder((key) =>
      compiler.importsOf(key).flatMap((one) => (isInPackage(one.key) ? [] : [one.key])),
    );
  }

  check(context: WarningContext): void {
    const { syntax, checker, tagIndex, file, plan, report } = context;
    const { keyOf } = this.compiler;
    const key = keyOf(file);
    const calls = plan.sites.calls.filter(
      ({ staticCallee, isDirect }) => !(staticCallee?.direct && isDirect),
    );
    // TypeScript's CommonJS marks its functions before it requires anything.
    if (!calls.length || this.#looseCycleOf(key).size < 2 || context.output.format !== "esm") {
      return;
    }
    this.#cycleOf ??= componentFinder((other) => this.#loadedBy(context, other));
    const cycle = this.#cycleOf(key);
    for (const { node } of cycle.size > 1 ? calls : []) {
      const signature = checker.resolvedSignature(node);
      const declared = signature && checker.declarationOf(signature, tagIndex.files);
      const callee =
        syntax.is(declared, "FunctionDeclaration") && implementationOf(syntax, declared);
      if (!callee || !syntax.is(callee.parent, "SourceFile") || !cycle.has(keyOf(callee.parent))) {
        continue;
      }
      const reached = cached(this.#causes, cycle, () => this.#findCauses(context, cycle));
      const causes = [
        ...(reached.get(topStatementOf(context, node)) ?? []),
        ...(runsAtLoad(context, node) ? [key] : []),
      ];
      if (causes.some((cause) => cause !== keyOf(callee.getSourceFile()))) {
        report(node, "earlyCall", labelOf(syntax, callee) || "default");
      }
    }
  }

  /** The files of its loose cycle that a file loads before it starts. */
  #loadedBy(from: WarningContext, key: string): string[] {
    const file = this.compiler.sourceFile(key)!;
    if (file.isDeclarationFile) return [];
    const context = from.contextOf(file);
    const specifiers = new Set(
      file.statements.map((statement) => loadedSpecifier(context, statement)),
    );
    return this.compiler
      .importsOf(key)
      .filter((one) => specifiers.has(one.specifier) && this.#looseCycleOf(key).has(one.key))
      .map((one) => one.key);
  }

  /** Whatever is named by code that runs at load, or by what that names, may be run by it. */
  #findCauses(context: WarningContext, cycle: ReadonlySet<string>): Causes {
    const { checker } = context;
    const named = (names: readonly Node[]): Set<Node> =>
      new Set(
        checker
          .symbolsAt(names)
          .flatMap((symbol) => (symbol ? checker.declarationsOf(symbol, cycle) : []))
          .map((declaration) => topStatementOf(context, declaration)),
      );
    const namedBy = new Map<Node, Set<Node>>();
    const causes: Causes = new Map();
    for (const key of cycle) {
      const atLoad = namesIn(context, this.compiler.sourceFile(key)!).filter((name) =>
        isUsedAtLoad(context, name),
      );
      const pending = named(atLoad);
      for (const statement of pending) {
        const known = cached(causes, statement, () => new Set<string>());
        if (known.size > 1) continue;
        known.add(key);
        const next = cached(namedBy, statement, () => named(namesIn(context, statement)));
        for (const other of next) pending.add(other);
      }
    }
    return causes;
  }
}

/** Undefined for any statement but an import or re-export that is still there at run time. */
function loadedSpecifier(context: WarningContext, statement: Node): string | undefined {
  const { syntax, tagIndex, nodeIndex, variables, settings } = context;
  if (syntax.is(statement, "ExportDeclaration")) {
    return statement.isTypeOnly ? undefined : staticName(syntax, statement.moduleSpecifier);
  }
  if (!syntax.is(statement, "ImportDeclaration") || tagIndex.ownTagOf(statement)) return undefined;
  const { importClause: clause } = statement;
  const isUsed = ({ parent, text, pos }: ts.Identifier): boolean =>
    statement.pos <= pos &&
    pos < statement.end &&
    (variables.referencesTo(parent).length > 0 ||
      nodeIndex.exported.some((name) => name.text === text));
  const isKept =
    !clause ||
    (!isTypeOnlyImport(syntax, clause) &&
      (settings.keepsImports || nodeIndex.imports.some(isUsed)));
  return isKept ? staticName(syntax, statement.moduleSpecifier) : undefined;
}

function topStatementOf({ syntax }: WarningContext, node: Node): Node {
  return findAncestor(node, ({ parent }) => !parent || syntax.is(parent, "SourceFile"))!;
}

/** The variables and members that some code names. */
function namesIn({ syntax }: WarningContext, root: Node | SourceFile): Node[] {
  const names: Node[] = [];
  walk(syntax, root, (node) => {
    if (
      syntax.is(node, "Identifier") &&
      (syntax.is(node.parent, ...ACCESSES) || isReference(syntax, node))
    ) {
      names.push(node);
    }
    return (
      syntax.is(node, "ExpressionWithTypeArguments") ||
      !(
        syntax.isType(node) ||
        syntax.is(node, "ImportDeclaration", "ExportDeclaration", "InterfaceDeclaration")
      )
    );
  });
  return names;
}

const INVOKING = [...CALLS, "Decorator"] as const;

/** Also in a function that is handed to a call, which may run it at once. */
function runsAtLoad({ syntax }: WarningContext, start: Node): boolean {
  let isPostponed = false;
  for (let node = start; node.parent; node = node.parent) {
    const { parent } = node;
    const isOfClass =
      syntax.is(parent, "ClassStaticBlockDeclaration") ||
      (syntax.is(parent, "PropertyDeclaration") && isStatic(syntax, parent));
    if (syntax.is(parent, ...INVOKING)) isPostponed = false;
    else if (runsLater(syntax, node) && !isOfClass) isPostponed = true;
  }
  return !isPostponed;
}

/** Merely storing or exporting a function does not run it. Any other read may: it may be of a lazy value. */
function isUsedAtLoad(context: WarningContext, name: Node): boolean {
  const { syntax, variables } = context;
  if (!runsAtLoad(context, name)) return false;
  const isDeclared =
    syntax.is(name, "Identifier") &&
    syntax.is(variables.declarationOf(name), "FunctionDeclaration", "ClassDeclaration");
  return !isDeclared || !!findAncestor(name, (node) => syntax.is(node, ...INVOKING, ...ACCESSES));
}

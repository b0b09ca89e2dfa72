/** The top level of one of the project's modules, read from the JavaScript that ran. */
import type ts from "typescript";
import { indexNodes } from "../../core/scope/node-index.js";
import { Variables } from "../../core/scope/variables.js";
import type { Syntax } from "../../core/typescript/syntax.js";
import {
  ACCESSES,
  boundNames,
  dottedName,
  enclosingFunction,
  findAncestor,
  hasModifier,
  isCallee,
  isFunctionLiteral,
  isModified,
  isReference,
  staticName,
  unwrap,
  walk,
} from "../../core/typescript/tree.js";
import type { Compiler, Node, SourceFile } from "../../core/typescript/types.js";
import { type Insertions, PROBE, type Range } from "./trace.js";

const MUTATORS =
  /^(?:push|pop|shift|unshift|splice|sort|reverse|fill|set|add|delete|clear|register\w*)$/;
const REGISTERS = /^(?:register\w*|add(?:[A-Z]\w*)?|use|on|once|subscribe|install\w*)$/;
/** What TypeScript and lazyval emit at the top level. */
const EMITTED =
  /^(?:(?:\w+\.)?__(?:exportStar|setFunctionName|classPrivateField\w+)|\$lazyval\w*\.\w+|Object\.(?:freeze|seal|assign|definePropert\w+|setPrototypeOf))$/;

/** A mention of something that is declared at the top level of this or another module. */
export interface Use {
  /** For an import, the name that the other module gives it. */
  readonly name: string;
  readonly specifier: string | undefined;
  /** The top-level statement that it stands in. */
  readonly statement: Node;
  readonly hasRun: boolean;
  readonly isChange: boolean;
  /** It is outside any function. */
  readonly isAtTop: boolean;
}

export interface Constant {
  readonly name: string;
  readonly statement: Node;
  readonly isExported: boolean;
}

export class Outline {
  readonly uses: Use[] = [];
  readonly constants: Constant[] = [];
  /** The statement that declares each top-level name, imports aside. */
  readonly declared = new Map<string, Node>();
  /** Specifiers that were loaded by more than an import statement. */
  readonly otherwiseLoaded = new Set<string>();
  /** What it does at its top level only for the effect. Each completes "it …". */
  readonly effects: { what: string; statement: Node; specifier?: string | undefined }[] = [];
  readonly #syntax: Syntax;
  readonly #file: SourceFile;
  readonly #variables: Variables;

  constructor(
    { syntax, parse }: Compiler,
    readonly module: string,
    readonly text: string,
    private readonly coverage: readonly Range[] = [],
  ) {
    this.#syntax = syntax;
    this.#file = parse("/outline.js", text);
    this.#variables = new Variables(syntax, indexNodes(syntax, this.#file));
    for (const statement of this.#file.statements) this.#declare(statement);
    for (const statement of this.#file.statements) {
      walk(syntax, statement, (node) => this.#visit(node, statement));
    }
  }

  /** Code that tells the probe when each constant runs, and gives it the module's variables. */
  get insertions(): Insertions {
    const module = JSON.stringify(this.module);
    const pieces = this.constants.flatMap(({ name, statement }): [number, string][] => [
      [this.#syntax.spanOf(statement).start, `${PROBE}.constant(${module}, "${name}");`],
      [statement.end, `;${PROBE}.constant(${module});`],
    ]);
    const names = [...this.declared.keys()].filter((name) =>
      this.#variables.lookUp(this.#file.statements[0]!, name),
    );
    const variables = `\n;${PROBE}.variables(${module}, () => [${names.join()}]);`;
    return { length: this.text.length, pieces: [...pieces, [this.text.length, variables]] };
  }

  #declare(statement: Node): void {
    const syntax = this.#syntax;
    const { is } = syntax;
    const add = (name: string, value: Node | undefined, isExported: boolean): void => {
      if (value && !isFunctionLiteral(syntax, value)) {
        this.constants.push({ name, statement, isExported });
      }
    };
    if (is(statement, "FunctionDeclaration", "ClassDeclaration") && statement.name) {
      this.declared.set(statement.name.text, statement);
    } else if (is(statement, "VariableStatement")) {
      const { declarations } = statement.declarationList;
      const [only] = declarations;
      if (this.#specifierOf(only) !== undefined) return;
      for (const { text } of declarations.flatMap(({ name }) => boundNames(syntax, name))) {
        this.declared.set(text, statement);
      }
      if (declarations.length === 1 && is(only!.name, "Identifier")) {
        add(only!.name.text, only!.initializer, hasModifier(syntax, statement, "ExportKeyword"));
      }
    } else if (
      is(statement, "ExpressionStatement") &&
      is(statement.expression, "BinaryExpression")
    ) {
      // An exported constant in CommonJS.
      const { left, right } = statement.expression;
      const name = /^exports\.([^.]+)$/.exec(dottedName(syntax, left) ?? "")?.[1];
      if (!name || syntax.textOf(right).endsWith("void 0") || this.declared.has(name)) return;
      this.declared.set(name, statement);
      add(name, right, true);
    }
  }

  /** The module that a declaration imports. */
  #specifierOf(declaration: Node | undefined): string | undefined {
    const syntax = this.#syntax;
    const statement =
      declaration && findAncestor(declaration, ({ parent }) => parent === this.#file);
    if (syntax.is(statement, "ImportDeclaration")) {
      return staticName(syntax, statement.moduleSpecifier);
    }
    const required =
      /^(?:const|var) [^=]+= (?:[\w.]*__import\w+\()?require\(["']([^"']+)["']\)\)?;?$/;
    return syntax.is(statement, "VariableStatement")
      ? required.exec(syntax.textOf(statement))?.[1]
      : undefined;
  }

  #hasRun({ end }: Node): boolean {
    let narrowest: Range | undefined;
    for (const range of this.coverage) {
      const isInside = range.startOffset < end && end <= range.endOffset;
      const size = range.endOffset - range.startOffset;
      if (isInside && (!narrowest || size <= narrowest.endOffset - narrowest.startOffset)) {
        narrowest = range;
      }
    }
    return narrowest?.count !== 0;
  }

  #visit(node: Node, statement: Node): boolean {
    const syntax = this.#syntax;
    const { is } = syntax;
    if (node === statement && this.#specifierOf(node) !== undefined) return false;
    if (is(node, "CallExpression")) this.#visitCall(node, statement);
    const isExport = is(node.parent, "ExportSpecifier");
    if (!is(node, "Identifier") || !(isExport || isReference(syntax, node))) return true;
    const declaration = this.#variables.lookUp(node, node.text);
    const specifier = this.#specifierOf(declaration);
    const isOwnExport = !declaration && node.text === "exports";
    const isTopLevel = declaration && this.#variables.scopeOf(declaration) === this.#file;
    if (!isTopLevel && !isOwnExport) return true;

    let path: Node = node;
    while (is(path.parent, ...ACCESSES) && path.parent.expression === path) path = path.parent;
    const isNamespace =
      isOwnExport ||
      (specifier !== undefined && is(declaration, "NamespaceImport", "VariableDeclaration"));
    const member =
      isNamespace && is(node.parent, "PropertyAccessExpression") ? node.parent : undefined;
    const imported = is(declaration, "ImportSpecifier")
      ? declaration.propertyName?.text
      : undefined;
    const name = member?.name.text ?? imported ?? node.text;
    const isAtTop = !enclosingFunction(syntax, node);
    const isWritten = isModified(syntax, path);
    // In CommonJS this is the export's declaration.
    if (isOwnExport && isWritten && isAtTop && path === member) return true;
    const method =
      is(path, "PropertyAccessExpression") && path !== member && isCallee(syntax, path)
        ? path.name.text
        : "";
    const isAssigned =
      is(path.parent, "CallExpression") &&
      path.parent.arguments[0] === path &&
      /^Object\.(?:assign|define)/.test(syntax.textOf(path.parent));
    const isChange = isWritten || isAssigned || MUTATORS.test(method);
    this.uses.push({ name, specifier, statement, hasRun: this.#hasRun(node), isChange, isAtTop });
    if (isAtTop && specifier !== undefined && (isWritten || isAssigned)) {
      this.effects.push({ what: `writes to ${name} of '${specifier}'`, statement, specifier });
    }
    return true;
  }

  #visitCall(call: ts.CallExpression, statement: Node): void {
    const syntax = this.#syntax;
    const { is } = syntax;
    let callee = unwrap(syntax, call.expression);
    // `(0, module_1.f)()`
    if (is(callee, "BinaryExpression")) callee = callee.right;
    const [first] = call.arguments;
    const loads =
      syntax.kindOf(callee) === "ImportKeyword" || dottedName(syntax, callee) === "require";
    if (loads && is(first, "StringLiteral") && this.#hasRun(first)) {
      this.otherwiseLoaded.add(first.text);
    }
    const around = enclosingFunction(syntax, call);
    if (loads || (around && !is(around, "ClassStaticBlockDeclaration")) || !this.#hasRun(callee)) {
      return;
    }

    let root = callee;
    while (is(root, ...ACCESSES, "CallExpression")) root = unwrap(syntax, root.expression);
    const declaration = is(root, "Identifier")
      ? this.#variables.lookUp(root, root.text)
      : undefined;
    const specifier = this.#specifierOf(declaration);
    const label = (dottedName(syntax, callee) ?? syntax.textOf(callee).split(/[\n(]/)[0]!).replace(
      /^\w+_\d+\.(?:default\.)?/,
      "",
    );
    const method = is(callee, "PropertyAccessExpression") ? callee.name.text : label;
    const isUnused = is(call.parent, "ExpressionStatement", "VoidExpression");
    // An enum or a namespace, or a method of one of the module's own objects, whose effects the probe sees.
    const isOwn =
      (is(callee, "FunctionExpression") && call.arguments.length === 1) ||
      (root !== callee &&
        specifier === undefined &&
        (!!declaration || label.startsWith("exports.")));
    if (/__(?:esD|d)ecorate$/.test(label)) {
      this.effects.push({ what: "has decorators, which may register its class", statement });
    } else if (
      (isUnused && !isOwn && !EMITTED.test(label)) ||
      (specifier !== undefined && REGISTERS.test(method))
    ) {
      const registers = specifier !== undefined && REGISTERS.test(method);
      this.effects.push({
        what: `calls ${label || "a function"}() for its effect`,
        statement,
        specifier: registers ? specifier : undefined,
      });
    }
  }
}

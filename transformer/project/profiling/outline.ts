/** The top level of one of the project's modules: what it declares, and where it uses what. */
import type ts from "typescript";
import { indexNodes } from "../../core/scope/node-index.js";
import { Variables } from "../../core/scope/variables.js";
import { specifierOf } from "../../core/tags/targets.js";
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
  outermost,
  staticName,
  unwrap,
  walk,
} from "../../core/typescript/tree.js";
import type { Node, SourceFile } from "../../core/typescript/types.js";

const MUTATORS =
  /^(?:push|pop|shift|unshift|splice|sort|reverse|fill|set|add|delete|clear|register\w*)$/;
const REGISTERS = /^(?:register\w*|add(?:[A-Z]\w*)?|use|on|once|subscribe|install\w*)$/;
/** What TypeScript and lazyval emit at the top level. */
const EMITTED =
  /^(?:(?:\w+\.)?__(?:exportStar|setFunctionName|classPrivateField\w+)|\$lazyval\w*\.\w+|Object\.(?:freeze|seal|assign|definePropert\w+|setPrototypeOf))$/;
const REQUIRED = /^(?:const|var) [^=]+= (?:[\w.]*__import\w+\()?require\(["']([^"']+)["']\)\)?;?$/;
const DECORATES = "has decorators, which may register its class";

/** A mention of something that is declared at the top level of this or another module. */
export interface Use {
  readonly node: Node;
  /** For an import, the name that the other module gives it. */
  readonly name: string;
  readonly specifier: string | undefined;
  /** The top-level statement that it stands in. */
  readonly statement: Node;
  readonly isChange: boolean;
  /** It is outside any function. */
  readonly isAtTop: boolean;
  readonly isCalled: boolean;
  /** It names a variable that a function assigns. */
  readonly isOfVariable: boolean;
  /** The property whose whole value it is, if it is an import in a constant that is a mere table. */
  readonly entry: ts.PropertyAssignment | ts.ShorthandPropertyAssignment | undefined;
}

export interface Constant {
  readonly name: string;
  readonly statement: Node;
  readonly isExported: boolean;
}

/** What a module does at its top level only for the effect. */
export interface WrittenEffect {
  /** Completes "it …". */
  readonly what: string;
  readonly statement: Node;
  /** The module that it changes. */
  readonly specifier?: string | undefined;
  /** The name that the call or assignment starts with. */
  readonly root?: Node;
}

export class Outline {
  readonly uses: Use[] = [];
  readonly constants: Constant[] = [];
  /** The first statement that imports each specifier. */
  readonly imports = new Map<string, Node>();
  /** The statement that declares each top-level name, imports aside. */
  readonly declared = new Map<string, Node>();
  /** Specifiers that are loaded by more than an import statement. */
  readonly otherwiseLoaded = new Set<string>();
  readonly effects: WrittenEffect[] = [];
  readonly variables: Variables;

  /** The file is TypeScript, or the JavaScript that was compiled from it. */
  constructor(
    readonly syntax: Syntax,
    readonly file: SourceFile,
  ) {
    this.variables = new Variables(syntax, indexNodes(syntax, file));
    for (const statement of file.statements) this.#declare(statement);
    for (const statement of file.statements) {
      if (this.#specifierOf(statement) !== undefined) continue;
      walk(syntax, statement, (node) => this.#visit(node, statement));
    }
  }

  /** From 1. */
  lineOf(node: Node): number {
    return this.file.getLineAndCharacterOfPosition(this.syntax.spanOf(node).start).line + 1;
  }

  #declare(statement: Node): void {
    const { syntax } = this;
    const { is } = syntax;
    const add = (name: string, value: Node | undefined, isExported: boolean): void => {
      if (value && !isFunctionLiteral(syntax, value)) {
        this.constants.push({ name, statement, isExported });
      }
    };
    const specifier = this.#specifierOf(statement);
    if (specifier !== undefined) {
      if (!this.imports.has(specifier)) this.imports.set(specifier, statement);
    } else if (is(statement, "FunctionDeclaration", "ClassDeclaration", "EnumDeclaration")) {
      if (statement.name) this.declared.set(statement.name.text, statement);
    } else if (is(statement, "VariableStatement")) {
      const { declarations } = statement.declarationList;
      const [only] = declarations;
      for (const { text } of declarations.flatMap(({ name }) => boundNames(syntax, name))) {
        this.declared.set(text, statement);
      }
      const isConstant = syntax.declarationKeyword(statement.declarationList) !== "let";
      if (isConstant && declarations.length === 1 && is(only!.name, "Identifier")) {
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
    const { syntax } = this;
    const statement = findAncestor(declaration, ({ parent }) => parent === this.file);
    if (syntax.is(statement, "VariableStatement")) {
      return REQUIRED.exec(syntax.textOf(statement))?.[1];
    }
    return statement && staticName(syntax, specifierOf(syntax, statement));
  }

  /** Returns whether what is inside the node runs. */
  #visit(node: Node, statement: Node): boolean {
    const { syntax } = this;
    const { is } = syntax;
    const isErased =
      syntax.isType(node) ||
      is(node, "InterfaceDeclaration", "TypeAliasDeclaration", "JsxClosingElement") ||
      (is(node, "HeritageClause") && syntax.tokenKind(node.token) === "ImplementsKeyword") ||
      (is(node, "ExportDeclaration", "ExportSpecifier") && node.isTypeOnly) ||
      (is(node, "ExportDeclaration") && !!node.moduleSpecifier) ||
      hasModifier(syntax, node, "DeclareKeyword");
    if (isErased) return false;
    if (is(node, "Decorator")) this.effects.push({ what: DECORATES, statement });
    if (is(node, "CallExpression")) this.#visitCall(node, statement);
    if (
      is(node, "Identifier") &&
      (is(node.parent, "ExportSpecifier") || isReference(syntax, node))
    ) {
      this.#visitName(node, statement);
    }
    return true;
  }

  #visitName(node: ts.Identifier, statement: Node): void {
    const { syntax, variables } = this;
    const { is } = syntax;
    const declaration = variables.lookUp(node, node.text);
    const isOwnExport = !declaration && node.text === "exports";
    const isTopLevel = declaration && variables.scopeOf(declaration) === this.file;
    if (!isTopLevel && !isOwnExport) return;
    const specifier = this.#specifierOf(declaration);

    let path: Node = node;
    while (is(path.parent, ...ACCESSES) && path.parent.expression === path) path = path.parent;
    const isNamespace =
      isOwnExport ||
      (specifier !== undefined &&
        is(declaration, "NamespaceImport", "VariableDeclaration", "ImportEqualsDeclaration"));
    const member =
      isNamespace && is(node.parent, "PropertyAccessExpression") ? node.parent : undefined;
    const imported = is(declaration, "ImportSpecifier")
      ? declaration.propertyName?.text
      : is(declaration, "ImportClause")
        ? "default"
        : undefined;
    const name = member?.name.text ?? imported ?? node.text;
    const isAtTop = !enclosingFunction(syntax, node);
    const isWritten = isModified(syntax, path);
    // In CommonJS this is the export's declaration.
    if (isOwnExport && isWritten && isAtTop && path === member) return;
    const method =
      is(path, "PropertyAccessExpression") && path !== member && isCallee(syntax, path)
        ? path.name.text
        : "";
    const isAssigned =
      is(path.parent, "CallExpression") &&
      path.parent.arguments[0] === path &&
      /^Object\.(?:assign|define)/.test(syntax.textOf(path.parent));
    const assignments = declaration ? variables.assignmentsTo(declaration) : [];
    this.uses.push({
      node,
      name,
      specifier,
      statement,
      isAtTop,
      isChange: isWritten || isAssigned || MUTATORS.test(method),
      // TypeScript calls an import of CommonJS as `(0, module_1.f)()`.
      isCalled: isCallee(syntax, path) || /^0, \S+$/.test(syntax.textOf(path.parent).slice(0, 200)),
      isOfVariable: assignments.some((one) => enclosingFunction(syntax, one)),
      entry:
        specifier !== undefined && path === (member ?? node)
          ? this.#entryOf(path, statement)
          : undefined,
    });
    if (isAtTop && specifier !== undefined && (isWritten || isAssigned)) {
      const what = `writes to ${name} of '${specifier}'`;
      this.effects.push({ what, statement, specifier, root: node });
    }
  }

  #entryOf(value: Node, statement: Node): Use["entry"] {
    const { syntax } = this;
    const { is } = syntax;
    const entry = outermost(syntax, value).parent;
    if (!is(entry, "PropertyAssignment", "ShorthandPropertyAssignment")) return undefined;
    let around: Node = entry;
    while (
      is(around, "ObjectLiteralExpression", "ArrayLiteralExpression", "PropertyAssignment") ||
      around === entry
    ) {
      around = outermost(syntax, around).parent;
    }
    const isInTable =
      (around.parent === statement || around.parent.parent === statement) &&
      this.constants.some((constant) => constant.statement === statement);
    return isInTable && staticName(syntax, entry.name) !== undefined ? entry : undefined;
  }

  #visitCall(call: ts.CallExpression, statement: Node): void {
    const { syntax } = this;
    const { is } = syntax;
    let callee = unwrap(syntax, call.expression);
    // `(0, module_1.f)()`
    if (is(callee, "BinaryExpression")) callee = callee.right;
    const [first] = call.arguments;
    const loads =
      syntax.kindOf(callee) === "ImportKeyword" || dottedName(syntax, callee) === "require";
    if (loads && is(first, "StringLiteral")) this.otherwiseLoaded.add(first.text);
    const around = enclosingFunction(syntax, call);
    if (loads || (around && !is(around, "ClassStaticBlockDeclaration"))) return;

    let root = callee;
    while (is(root, ...ACCESSES, "CallExpression")) root = unwrap(syntax, root.expression);
    const declaration = is(root, "Identifier") ? this.variables.lookUp(root, root.text) : undefined;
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
    const registers = specifier !== undefined && REGISTERS.test(method);
    if (/__(?:esD|d)ecorate$/.test(label)) {
      this.effects.push({ what: DECORATES, statement });
    } else if ((isUnused && !isOwn && !EMITTED.test(label)) || registers) {
      this.effects.push({
        what: `calls ${label || "a function"}() for its effect`,
        statement,
        specifier: registers ? specifier : undefined,
        root,
      });
    }
  }
}

/** Facts about JavaScript's and TypeScript's grammar that several phases need. */
import type ts from "typescript";
import type { Kind, NodeOf, Syntax } from "./syntax.js";
import type { Compiler, Node } from "./types.js";

export const FUNCTIONS = [
  "FunctionDeclaration",
  "FunctionExpression",
  "ArrowFunction",
  "MethodDeclaration",
  "Constructor",
  "GetAccessor",
  "SetAccessor",
] as const;
export const SIGNATURES = [
  "MethodSignature",
  "CallSignature",
  "ConstructSignature",
  "FunctionType",
  "ConstructorType",
] as const;
export const CLASSES = ["ClassDeclaration", "ClassExpression"] as const;
export const ACCESSES = ["PropertyAccessExpression", "ElementAccessExpression"] as const;
export const CALLS = ["CallExpression", "NewExpression", "TaggedTemplateExpression"] as const;
export const CLAUSES = ["CaseClause", "DefaultClause"] as const;
export const STATEMENT_LISTS = ["SourceFile", "Block", "ModuleBlock", ...CLAUSES] as const;
export const LOOPS = [
  "ForStatement",
  "ForInStatement",
  "ForOfStatement",
  "WhileStatement",
  "DoStatement",
] as const;
/** Expressions that mean just what is inside them. */
const TRANSPARENT = [
  "ParenthesizedExpression",
  "AsExpression",
  "SatisfiesExpression",
  "TypeAssertionExpression",
  "NonNullExpression",
  "ExpressionWithTypeArguments",
] as const;

export type FunctionNode = NodeOf<(typeof FUNCTIONS)[number]>;
export type ClassNode = NodeOf<(typeof CLASSES)[number]>;
export type AccessNode = NodeOf<(typeof ACCESSES)[number]>;
export type CallNode = NodeOf<(typeof CALLS)[number]>;
export type StatementList = NodeOf<(typeof STATEMENT_LISTS)[number]>;

/** Visits in source order, without recursion. Returning false skips a node's children. */
export function walk(syntax: Syntax, root: Node, visit: (node: Node) => boolean | void): void {
  const stack = [root];
  const children: Node[] = [];
  const collect = (child: Node): number => children.push(child);
  for (let node = stack.pop(); node; node = stack.pop()) {
    if (visit(node) === false) continue;
    syntax.forEachChild(node, collect);
    while (children.length) stack.push(children.pop()!);
  }
}

export function findAncestor(
  node: Node | undefined,
  test: (node: Node) => boolean,
): Node | undefined {
  while (node && !test(node)) node = node.parent;
  return node;
}

/** For nodes of one file. A node contains itself. */
export function contains(outer: Node, inner: Node): boolean {
  return outer.pos <= inner.pos && inner.end <= outer.end;
}

/** Strips parentheses and type assertions. */
export function unwrap(syntax: Syntax, node: Node): Node {
  while (syntax.is(node, ...TRANSPARENT)) node = node.expression;
  return node;
}

/** The node with the parentheses and type assertions around it. */
export function outermost(syntax: Syntax, node: Node): Node {
  while (syntax.is(node.parent, ...TRANSPARENT) && node.parent.expression === node) {
    node = node.parent;
  }
  return node;
}

export function modifiersOf(syntax: Syntax, node: Node): Node[] {
  return ((node as ts.HasModifiers).modifiers ?? ([] as Node[])).filter(syntax.isWritten);
}

export function hasModifier(syntax: Syntax, node: Node, ...kinds: Kind[]): boolean {
  return modifiersOf(syntax, node).some((modifier) => kinds.includes(syntax.kindOf(modifier)));
}

export function isStatic(syntax: Syntax, member: Node): boolean {
  return hasModifier(syntax, member, "StaticKeyword");
}

export function isDecorated(syntax: Syntax, node: Node): boolean {
  return hasModifier(syntax, node, "Decorator");
}

export function isAmbient(syntax: Syntax, node: Node): boolean {
  return (
    node.getSourceFile().isDeclarationFile ||
    findAncestor(node, (above) => hasModifier(syntax, above, "DeclareKeyword")) !== undefined
  );
}

export function isParameterProperty(syntax: Syntax, node: Node): boolean {
  return (
    syntax.is(node, "Parameter") &&
    syntax.is(node.parent, "Constructor") &&
    modifiersOf(syntax, node).some((modifier) => !syntax.is(modifier, "Decorator"))
  );
}

export function suspends(syntax: Syntax, node: FunctionNode): boolean {
  return node.asteriskToken !== undefined || hasModifier(syntax, node, "AsyncKeyword");
}

export function isFunctionLiteral(syntax: Syntax, node: Node): boolean {
  return syntax.is(unwrap(syntax, node), "ArrowFunction", "FunctionExpression");
}

/** Whether it is declared with a `?`. TypeScript 7 keeps that token under two names. */
export function isOptional(syntax: Syntax, declaration: Node): boolean {
  return syntax.childrenOf(declaration).some((child) => syntax.is(child, "QuestionToken"));
}

/** Each `key: value` of an import's `with { … }`. The compilers name the list differently. */
export function attributesOf(syntax: Syntax, statement: Node): Node[] {
  const { attributes } = statement as Partial<ts.ImportDeclaration>;
  return attributes ? syntax.childrenOf(attributes) : [];
}

/** Whether `type` stands before an imported name, or before its whole clause. */
export function isTypeOnlyImport(syntax: Syntax, declaration: Node): boolean {
  const { is } = syntax;
  if (is(declaration, "ImportSpecifier", "ImportEqualsDeclaration") && declaration.isTypeOnly) {
    return true;
  }
  // No field of a clause tells this on every compiler.
  const clause = findAncestor(declaration, (node) => is(node, "ImportClause"));
  if (!clause) return false;
  const hasKeyword =
    syntax.spanOf(clause).start < syntax.spanOf(syntax.childrenOf(clause)[0]!).start;
  return hasKeyword && syntax.textOf(clause).startsWith("type");
}

export function nameNodeOf(node: Node): Node | undefined {
  return (node as ts.NamedDeclaration).name;
}

/** The text of a name, or undefined if it is computed at run time or is a pattern. */
export function staticName(syntax: Syntax, name: Node | undefined): string | undefined {
  const { is } = syntax;
  if (is(name, "Identifier", "PrivateIdentifier")) return name.text;
  const literal = is(name, "ComputedPropertyName") ? name.expression : name;
  return is(literal, "StringLiteral", "NumericLiteral", "NoSubstitutionTemplateLiteral")
    ? literal.text
    : undefined;
}

/** A declaration's name for messages and for matching: a computed one is given as written. */
export function labelOf(syntax: Syntax, declaration: Node): string {
  const name = nameNodeOf(declaration);
  return name ? (staticName(syntax, name) ?? syntax.textOf(name)) : "";
}

/** Without a `this` parameter, which takes no argument. */
export function parametersOf(syntax: Syntax, signature: Node): ts.ParameterDeclaration[] {
  const { parameters = [] } = signature as Partial<ts.SignatureDeclaration>;
  return [...parameters].filter(
    (parameter) => syntax.isWritten(parameter) && staticName(syntax, parameter.name) !== "this",
  );
}

export function boundNames(syntax: Syntax, name: Node): ts.Identifier[] {
  if (syntax.is(name, "Identifier")) return [name];
  return syntax.childrenOf(name).flatMap((element) => {
    const inner = syntax.is(element, "BindingElement") ? nameNodeOf(element) : undefined;
    return inner ? boundNames(syntax, inner) : [];
  });
}

/** The variable declaration or parameter whose pattern holds a binding element. */
export function rootDeclaration(syntax: Syntax, declaration: Node): Node {
  while (syntax.is(declaration, "BindingElement")) declaration = declaration.parent.parent;
  return declaration;
}

/** The node within which a statement's block-scoped declarations are visible. */
export function scopeOf(syntax: Syntax, statement: Node): Node {
  return syntax.is(statement.parent, ...CLAUSES) ? statement.parent.parent : statement.parent;
}

/** Whether `child` runs when `child.parent` is called or instantiated, not where it is written. */
export function runsLater(syntax: Syntax, child: Node): boolean {
  const { parent } = child;
  if (syntax.is(parent, "PropertyDeclaration")) return parent.initializer === child;
  return (
    syntax.is(parent, ...FUNCTIONS, "ClassStaticBlockDeclaration") &&
    !syntax.is(child, "ComputedPropertyName", "Decorator")
  );
}

/** A node's parent, but a method's name and decorators, and its parameters', stand outside it. */
export function evaluatedIn(syntax: Syntax, node: Node): Node {
  const { parent } = node;
  if (!syntax.is(node, "ComputedPropertyName", "Decorator")) return parent;
  const owner = syntax.is(parent, "Parameter") ? parent.parent : parent;
  return syntax.is(owner, ...FUNCTIONS) ? owner.parent : parent;
}

/** The function or class member in which a node runs. Undefined at the top level. */
export function enclosingFunction(syntax: Syntax, node: Node): Node | undefined {
  while (node && !runsLater(syntax, node)) node = evaluatedIn(syntax, node);
  return node?.parent;
}

/** The function or class member that gives a node its `this`. */
export function thisContainer(syntax: Syntax, node: Node): Node | undefined {
  let container = enclosingFunction(syntax, node);
  while (syntax.is(container, "ArrowFunction")) container = enclosingFunction(syntax, container);
  return container;
}

export function calleeOf(syntax: Syntax, call: CallNode): Node {
  return syntax.is(call, "TaggedTemplateExpression") ? call.tag : call.expression;
}

/** For a tagged template, its substitutions. */
export function argumentsOf(syntax: Syntax, call: CallNode): readonly Node[] {
  if (!syntax.is(call, "TaggedTemplateExpression")) return [...(call.arguments ?? [])];
  return syntax.is(call.template, "TemplateExpression")
    ? call.template.templateSpans.map((span) => span.expression)
    : [];
}

export function isCallee(syntax: Syntax, expression: Node): boolean {
  const outer = outermost(syntax, expression);
  return syntax.is(outer.parent, ...CALLS) && calleeOf(syntax, outer.parent) === outer;
}

/** The longest `node.a[b].c` that starts with the node. */
export function pathFrom(syntax: Syntax, node: Node): Node {
  for (;;) {
    const { parent } = node;
    const continues = syntax.is(parent, ...ACCESSES, "NonNullExpression")
      ? parent.expression === node
      : syntax.is(parent, "TaggedTemplateExpression") && parent.tag === node;
    if (!continues) return node;
    node = parent;
  }
}

/** Whether `new` would take the arguments of a call that stood in the node's place. */
export function isConstructed(syntax: Syntax, node: Node): boolean {
  const head = pathFrom(syntax, node);
  return syntax.is(head.parent, "NewExpression") && head.parent.expression === head;
}

/** The operator of a binary expression, and nothing for any other node. */
export function operatorOf(syntax: Syntax, node: Node | undefined): Kind | undefined {
  return syntax.is(node, "BinaryExpression") ? syntax.kindOf(node.operatorToken) : undefined;
}

/** A dotted name such as `vi.mock` or `import.meta.glob`, and nothing for any other expression. */
export function dottedName(syntax: Syntax, node: Node): string | undefined {
  const parts: string[] = [];
  for (; syntax.is(node, "PropertyAccessExpression"); node = node.expression) {
    parts.unshift(node.name.text);
  }
  if (syntax.is(node, "Identifier")) parts.unshift(node.text);
  else if (syntax.is(node, "MetaProperty", "ThisKeyword")) parts.unshift(syntax.textOf(node));
  else return undefined;
  return parts.join(".");
}

/** The function with a body that an overload belongs to. */
export function implementationOf(syntax: Syntax, overload: Node): Node | undefined {
  if ((overload as FunctionNode).body) return overload;
  return syntax
    .childrenOf(overload.parent)
    .find(
      (sibling) =>
        sibling.kind === overload.kind &&
        sibling.pos >= overload.pos &&
        (sibling as FunctionNode).body &&
        isStatic(syntax, sibling) === isStatic(syntax, overload) &&
        labelOf(syntax, sibling) === labelOf(syntax, overload),
    );
}

export function heritageOf(
  syntax: Syntax,
  declaration: ClassNode,
  keyword: "ExtendsKeyword" | "ImplementsKeyword",
): ts.ExpressionWithTypeArguments[] {
  return [...(declaration.heritageClauses ?? [])]
    .filter((clause) => syntax.tokenKind(clause.token) === keyword)
    .flatMap((clause) => [...clause.types]);
}

export function constructorOf(
  syntax: Syntax,
  owner: ClassNode,
): ts.ConstructorDeclaration | undefined {
  return owner.members.find(
    (member): member is ts.ConstructorDeclaration =>
      syntax.is(member, "Constructor") && !!member.body,
  );
}

/** The statement of a constructor's body that is just `super(…)`. */
export function superStatementOf(syntax: Syntax, body: ts.Block): Node | undefined {
  return body.statements.find((statement) => {
    if (!syntax.is(statement, "ExpressionStatement")) return false;
    return isSuperCall(syntax, unwrap(syntax, statement.expression));
  });
}

export function isSuperCall(syntax: Syntax, node: Node): boolean {
  return syntax.is(node, "CallExpression") && syntax.is(node.expression, "SuperKeyword");
}

/** How many statements at the head of a list are directives, such as "use strict". */
export function countDirectives(syntax: Syntax, list: StatementList): number {
  const first = list.statements.findIndex(
    (statement) =>
      !syntax.is(statement, "ExpressionStatement") ||
      !syntax.is(statement.expression, "StringLiteral"),
  );
  return first < 0 ? list.statements.length : first;
}

/** Whether an expression, or a literal that is really a pattern, is assigned to. */
export function isAssignmentTarget(syntax: Syntax, expression: Node): boolean {
  const { is } = syntax;
  const node = outermost(syntax, expression);
  const { parent } = node;
  if (is(parent, "BinaryExpression")) {
    return parent.left === node && syntax.isAssignmentOperator(parent.operatorToken);
  }
  if (is(parent, "PrefixUnaryExpression", "PostfixUnaryExpression")) {
    return ["PlusPlusToken", "MinusMinusToken"].includes(syntax.tokenKind(parent.operator));
  }
  if (is(parent, "ForInStatement", "ForOfStatement")) return parent.initializer === node;
  if (is(parent, "ArrayLiteralExpression")) return isAssignmentTarget(syntax, parent);
  const inPattern =
    is(parent, "SpreadAssignment") ||
    (is(parent, "SpreadElement") && is(parent.parent, "ArrayLiteralExpression")) ||
    (is(parent, "PropertyAssignment") && parent.initializer === node) ||
    (is(parent, "ShorthandPropertyAssignment") && parent.name === node);
  return inPattern && isAssignmentTarget(syntax, parent.parent);
}

export function isModified(syntax: Syntax, expression: Node): boolean {
  return (
    isAssignmentTarget(syntax, expression) ||
    syntax.is(outermost(syntax, expression).parent, "DeleteExpression")
  );
}

/** Whether an identifier, outside a type, names a variable rather than declaring or labelling one. */
export function isReference(syntax: Syntax, identifier: ts.Identifier): boolean {
  const { is } = syntax;
  const { parent } = identifier;
  if (is(parent, "ShorthandPropertyAssignment")) return true;
  if (is(parent, "JsxOpeningElement", "JsxSelfClosingElement")) {
    return !/^[a-z]|-/.test(identifier.text);
  }
  if (is(parent, "BindingElement")) return parent.initializer === identifier;
  return (
    nameNodeOf(parent) !== identifier &&
    !is(parent, "LabeledStatement", "BreakStatement", "ContinueStatement", "JsxNamespacedName")
  );
}

/** Whether a node's parent may run without it. */
export function isConditional(syntax: Syntax, node: Node): boolean {
  const { is } = syntax;
  const { parent } = node;
  if (
    is(
      parent,
      "IfStatement",
      "SwitchStatement",
      "WhileStatement",
      "ForInStatement",
      "ForOfStatement",
    )
  ) {
    return node !== parent.expression;
  }
  if (is(parent, "ForStatement")) return node !== parent.initializer && node !== parent.condition;
  if (is(parent, "ConditionalExpression")) return node !== parent.condition;
  if (is(parent, "BinaryExpression")) {
    return (
      node === parent.right &&
      /^(?:AmpersandAmpersand|BarBar|QuestionQuestion)/.test(operatorOf(syntax, parent)!)
    );
  }
  if (is(parent, "CallExpression", "ElementAccessExpression")) {
    return node !== parent.expression && syntax.isOptionalChain(parent);
  }
  // A default, and what a `break` or an exception may pass by.
  return is(parent, "BindingElement", "LabeledStatement", "DoStatement", "TryStatement");
}

export function hasTopLevelAwait({ syntax, parse }: Compiler, javaScript: string): boolean {
  // The export makes it a module, where `await` is a keyword.
  return (
    /\bawait\b/.test(javaScript) &&
    awaitsAtTop(syntax, parse("/module.js", `${javaScript}\nexport {};`))
  );
}

export function awaitsAtTop(syntax: Syntax, file: Node): boolean {
  let isFound = false;
  walk(syntax, file, (node) => {
    const waits =
      syntax.is(node, "AwaitExpression") ||
      (syntax.is(node, "ForOfStatement") && !!node.awaitModifier) ||
      (syntax.is(node, "VariableDeclarationList") && syntax.textOf(node).startsWith("await"));
    isFound ||= waits && !enclosingFunction(syntax, node);
  });
  return isFound;
}

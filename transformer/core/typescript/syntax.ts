/** Reads the tree of either compiler. Nothing outside this folder sees a kind's number. */
import type ts from "typescript";
import type { Span } from "../diagnostics/problems.js";

type Node = ts.Node;

interface Nodes {
  ArrayBindingPattern: ts.ArrayBindingPattern;
  ArrayLiteralExpression: ts.ArrayLiteralExpression;
  ArrayType: ts.ArrayTypeNode;
  ArrowFunction: ts.ArrowFunction;
  AsExpression: ts.AsExpression;
  AwaitExpression: ts.AwaitExpression;
  BinaryExpression: ts.BinaryExpression;
  BindingElement: ts.BindingElement;
  Block: ts.Block;
  CallExpression: ts.CallExpression;
  CallSignature: ts.CallSignatureDeclaration;
  CaseBlock: ts.CaseBlock;
  CaseClause: ts.CaseClause;
  CatchClause: ts.CatchClause;
  ClassDeclaration: ts.ClassDeclaration;
  ClassExpression: ts.ClassExpression;
  ClassStaticBlockDeclaration: ts.ClassStaticBlockDeclaration;
  ComputedPropertyName: ts.ComputedPropertyName;
  ConditionalExpression: ts.ConditionalExpression;
  ConstructSignature: ts.ConstructSignatureDeclaration;
  Constructor: ts.ConstructorDeclaration;
  ConstructorType: ts.ConstructorTypeNode;
  Decorator: ts.Decorator;
  DefaultClause: ts.DefaultClause;
  ElementAccessExpression: ts.ElementAccessExpression;
  EnumDeclaration: ts.EnumDeclaration;
  EnumMember: ts.EnumMember;
  ExportAssignment: ts.ExportAssignment;
  ExportDeclaration: ts.ExportDeclaration;
  ExportSpecifier: ts.ExportSpecifier;
  ExpressionStatement: ts.ExpressionStatement;
  ExpressionWithTypeArguments: ts.ExpressionWithTypeArguments;
  ForInStatement: ts.ForInStatement;
  ForOfStatement: ts.ForOfStatement;
  ForStatement: ts.ForStatement;
  FunctionDeclaration: ts.FunctionDeclaration;
  FunctionExpression: ts.FunctionExpression;
  FunctionType: ts.FunctionTypeNode;
  GetAccessor: ts.GetAccessorDeclaration;
  HeritageClause: ts.HeritageClause;
  Identifier: ts.Identifier;
  ImportClause: ts.ImportClause;
  ImportDeclaration: ts.ImportDeclaration;
  ImportEqualsDeclaration: ts.ImportEqualsDeclaration;
  ImportSpecifier: ts.ImportSpecifier;
  ImportType: ts.ImportTypeNode;
  IfStatement: ts.IfStatement;
  IndexSignature: ts.IndexSignatureDeclaration;
  InterfaceDeclaration: ts.InterfaceDeclaration;
  IntersectionType: ts.IntersectionTypeNode;
  JsxClosingElement: ts.JsxClosingElement;
  JsxElement: ts.JsxElement;
  JsxOpeningElement: ts.JsxOpeningElement;
  JsxSelfClosingElement: ts.JsxSelfClosingElement;
  JsxSpreadAttribute: ts.JsxSpreadAttribute;
  LabeledStatement: ts.LabeledStatement;
  MetaProperty: ts.MetaProperty;
  MethodDeclaration: ts.MethodDeclaration;
  MethodSignature: ts.MethodSignature;
  ModuleBlock: ts.ModuleBlock;
  ModuleDeclaration: ts.ModuleDeclaration;
  NamedExports: ts.NamedExports;
  NamedTupleMember: ts.NamedTupleMember;
  NamespaceImport: ts.NamespaceImport;
  NewExpression: ts.NewExpression;
  NoSubstitutionTemplateLiteral: ts.NoSubstitutionTemplateLiteral;
  NonNullExpression: ts.NonNullExpression;
  NumericLiteral: ts.NumericLiteral;
  ObjectBindingPattern: ts.ObjectBindingPattern;
  ObjectLiteralExpression: ts.ObjectLiteralExpression;
  OptionalType: ts.OptionalTypeNode;
  Parameter: ts.ParameterDeclaration;
  ParenthesizedExpression: ts.ParenthesizedExpression;
  ParenthesizedType: ts.ParenthesizedTypeNode;
  PostfixUnaryExpression: ts.PostfixUnaryExpression;
  PrefixUnaryExpression: ts.PrefixUnaryExpression;
  PrivateIdentifier: ts.PrivateIdentifier;
  PropertyAccessExpression: ts.PropertyAccessExpression;
  PropertyAssignment: ts.PropertyAssignment;
  PropertyDeclaration: ts.PropertyDeclaration;
  PropertySignature: ts.PropertySignature;
  QualifiedName: ts.QualifiedName;
  ReturnStatement: ts.ReturnStatement;
  SatisfiesExpression: ts.SatisfiesExpression;
  SetAccessor: ts.SetAccessorDeclaration;
  ShorthandPropertyAssignment: ts.ShorthandPropertyAssignment;
  SourceFile: ts.SourceFile;
  SpreadAssignment: ts.SpreadAssignment;
  SpreadElement: ts.SpreadElement;
  StringLiteral: ts.StringLiteral;
  SwitchStatement: ts.SwitchStatement;
  TaggedTemplateExpression: ts.TaggedTemplateExpression;
  TemplateExpression: ts.TemplateExpression;
  TupleType: ts.TupleTypeNode;
  TypeAliasDeclaration: ts.TypeAliasDeclaration;
  TypeAssertionExpression: ts.TypeAssertion;
  TypeLiteral: ts.TypeLiteralNode;
  TypeOperator: ts.TypeOperatorNode;
  TypeQuery: ts.TypeQueryNode;
  TypeReference: ts.TypeReferenceNode;
  UnionType: ts.UnionTypeNode;
  VariableDeclaration: ts.VariableDeclaration;
  VariableDeclarationList: ts.VariableDeclarationList;
  VariableStatement: ts.VariableStatement;
  VoidExpression: ts.VoidExpression;
  WhileStatement: ts.WhileStatement;
}

export type Kind = keyof typeof ts.SyntaxKind;
export type NodeOf<K extends Kind> = K extends keyof Nodes ? Nodes[K] : Node & { readonly of: K };

export interface Syntax {
  is<K extends Kind>(node: Node | undefined, ...kinds: readonly K[]): node is NodeOf<K>;
  kindOf(node: Node): Kind;
  /** The kind of a token that a node stores as a number, such as an operator. */
  tokenKind(token: number): Kind;
  isType(node: Node): boolean;
  isStatement(node: Node): boolean;
  isAssignmentOperator(token: Node): boolean;
  isOptionalChain(node: Node): boolean;
  declarationKeyword(list: Node): "const" | "let" | "var" | "using";
  /** False for what TypeScript 7 adds to a tree, such as the types that JSDoc gives to JavaScript. */
  isWritten(node: Node): boolean;
  forEachChild(node: Node, visit: (child: Node) => void): void;
  childrenOf(node: Node): Node[];
  /** Without leading comments and white space. */
  spanOf(node: Node): Span;
  textOf(node: Node): string;
}

type Enum = Readonly<Record<string, string | number>>;

export function createSyntax(kindEnum: Enum, flagEnum: Enum): Syntax {
  const kinds = kindEnum as Record<Kind, number>;
  const flags = flagEnum as Record<"Let" | "Const" | "Using" | "OptionalChain", number>;
  const reparsed = (flagEnum.Reparsed as number | undefined) ?? 0;
  const names: Kind[] = [];
  // Markers such as FirstStatement share a number with a real kind, and are declared after it.
  for (const [name, kind] of Object.entries(kindEnum)) {
    if (typeof kind === "number") names[kind] ??= name as Kind;
  }

  const within = (node: Node, first: Kind, last: Kind): boolean =>
    node.kind >= kinds[first] && node.kind <= kinds[last];
  const isWritten = (node: Node): boolean => (node.flags & reparsed) === 0;
  const forEachChild: Syntax["forEachChild"] = (node, visit) =>
    node.forEachChild((child) => {
      if (isWritten(child)) visit(child);
    });

  return {
    is: <K extends Kind>(node: Node | undefined, ...wanted: readonly K[]): node is NodeOf<K> =>
      node !== undefined && wanted.includes(names[node.kind] as K),
    kindOf: (node) => names[node.kind]!,
    tokenKind: (token) => names[token]!,
    isType: (node) => within(node, "FirstTypeNode", "LastTypeNode"),
    isStatement: (node) =>
      within(node, "FirstStatement", "LastStatement") ||
      within(node, "FunctionDeclaration", "ModuleDeclaration") ||
      node.kind === kinds.ExportAssignment ||
      // A stray decorator parses as a missing declaration, which may also stand for an expression.
      (node.kind === kinds.MissingDeclaration &&
        (node.parent as { statements?: readonly Node[] }).statements?.includes(node) === true),
    isAssignmentOperator: (token) => within(token, "FirstAssignment", "LastAssignment"),
    isOptionalChain: (node) => (node.flags & flags.OptionalChain) !== 0,
    declarationKeyword(list) {
      if (list.flags & flags.Using) return "using";
      if (list.flags & flags.Const) return "const";
      return list.flags & flags.Let ? "let" : "var";
    },
    isWritten,
    forEachChild,
    childrenOf(node) {
      const children: Node[] = [];
      forEachChild(node, (child) => children.push(child));
      return children;
    },
    spanOf: (node) => ({ start: node.getStart(), end: node.end }),
    textOf: (node) => node.getText(),
  };
}

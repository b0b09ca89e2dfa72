/** One walk over a file's running code, which gathers the nodes that the rules look at. */
import type ts from "typescript";
import type { Syntax } from "../typescript/syntax.js";
import {
  type AccessNode,
  type CallNode,
  type ClassNode,
  type FunctionNode,
  hasModifier,
  walk,
} from "../typescript/tree.js";
import type { Node, SourceFile } from "../typescript/types.js";

export interface NodeIndex {
  /** All of them, names of properties and declarations too. */
  readonly identifiers: ts.Identifier[];
  readonly accesses: AccessNode[];
  readonly calls: CallNode[];
  readonly classes: ClassNode[];
  /** Object patterns, and object literals, which may be patterns. */
  readonly objects: (ts.ObjectBindingPattern | ts.ObjectLiteralExpression)[];
  /** `...x` in an object literal or among JSX attributes. */
  readonly spreads: (ts.SpreadAssignment | ts.JsxSpreadAttribute)[];
  readonly keyLoops: ts.ForInStatement[];
  readonly suspensions: Node[];
  /** The local names that imports bind. */
  readonly imports: ts.Identifier[];
  /** `x` in `export { x }` and `export default x`. */
  readonly exported: ts.Identifier[];
  /** Arrows, function expressions, and the methods of object literals. */
  readonly functionLiterals: FunctionNode[];
  readonly enumMembers: ts.EnumMember[];
  /** Elements and fragments. */
  readonly markup: Node[];
  readonly decorators: Node[];
  /** Functions, methods and constructors without a body. */
  readonly overloads: Node[];
}

export function indexNodes(syntax: Syntax, file: SourceFile): NodeIndex {
  const { is } = syntax;
  const nodeIndex: NodeIndex = {
    identifiers: [],
    accesses: [],
    calls: [],
    classes: [],
    objects: [],
    spreads: [],
    keyLoops: [],
    suspensions: [],
    imports: [],
    exported: [],
    functionLiterals: [],
    enumMembers: [],
    markup: [],
    decorators: [],
    overloads: [],
  };
  // Each adds a node to a list, and tells the walk whether to go on into it.
  const enter = <T>(list: T[], node: Node): boolean => (list.push(node as T), true);
  const stop = <T>(list: T[], node: Node): boolean => (list.push(node as T), false);

  walk(syntax, file, (node) => {
    switch (syntax.kindOf(node)) {
      case "Identifier":
        return stop(nodeIndex.identifiers, node);
      case "PropertyAccessExpression":
      case "ElementAccessExpression":
        return enter(nodeIndex.accesses, node);
      case "CallExpression":
      case "NewExpression":
      case "TaggedTemplateExpression":
        return enter(nodeIndex.calls, node);
      case "ObjectBindingPattern":
      case "ObjectLiteralExpression":
        return enter(nodeIndex.objects, node);
      case "SpreadAssignment":
      case "JsxSpreadAttribute":
        return enter(nodeIndex.spreads, node);
      case "ForInStatement":
        return enter(nodeIndex.keyLoops, node);
      case "AwaitExpression":
      case "YieldExpression":
        return enter(nodeIndex.suspensions, node);
      case "ClassDeclaration":
      case "ClassExpression":
        return !hasModifier(syntax, node, "DeclareKeyword") && enter(nodeIndex.classes, node);
      case "ArrowFunction":
      case "FunctionExpression":
        return enter(nodeIndex.functionLiterals, node);
      case "EnumMember":
        return enter(nodeIndex.enumMembers, node);
      case "JsxElement":
      case "JsxSelfClosingElement":
      case "JsxFragment":
        return enter(nodeIndex.markup, node);
      case "Decorator":
        return enter(nodeIndex.decorators, node);
      case "FunctionDeclaration":
      case "MethodDeclaration":
      case "Constructor":
        if (is(node.parent, "ObjectLiteralExpression")) {
          return enter(nodeIndex.functionLiterals, node);
        }
        return (
          (node as ts.FunctionLikeDeclaration).body !== undefined || stop(nodeIndex.overloads, node)
        );
      case "ModuleDeclaration":
      case "VariableStatement":
      case "EnumDeclaration":
      case "PropertyDeclaration":
        return !hasModifier(syntax, node, "DeclareKeyword", "AbstractKeyword");
      case "HeritageClause":
        return syntax.tokenKind((node as ts.HeritageClause).token) === "ExtendsKeyword";
      case "ImportDeclaration":
        walk(syntax, node, (part) => {
          if (is(part, "ImportClause", "NamespaceImport", "ImportSpecifier") && part.name) {
            nodeIndex.imports.push(part.name);
          }
        });
        return false;
      case "ImportEqualsDeclaration":
        return stop(nodeIndex.imports, (node as ts.ImportEqualsDeclaration).name);
      case "ExportDeclaration":
        if ((node as ts.ExportDeclaration).moduleSpecifier) return false;
        walk(syntax, node, (part) => {
          if (is(part, "ExportSpecifier")) stop(nodeIndex.exported, part.propertyName ?? part.name);
        });
        return false;
      case "ExportAssignment": {
        const { expression, isExportEquals } = node as ts.ExportAssignment;
        return (
          !!isExportEquals || !is(expression, "Identifier") || stop(nodeIndex.exported, expression)
        );
      }
      case "InterfaceDeclaration":
      case "TypeAliasDeclaration":
      case "IndexSignature":
      case "TypeParameter":
      case "JsxClosingElement":
        return false;
      default:
        return !syntax.isType(node);
    }
  });
  return nodeIndex;
}

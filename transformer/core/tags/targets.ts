/** What a tag may stand on (language reference, "Declarations" and "Parameters"). */
import type ts from "typescript";
import type { ErrorName } from "../diagnostics/messages.js";
import type { Kind, Syntax } from "../typescript/syntax.js";
import {
  attributesOf,
  FUNCTIONS,
  hasModifier,
  implementationOf,
  isAmbient,
  isAssignmentTarget,
  isDecorated,
  isFunctionLiteral,
  isStatic,
  labelOf,
  nameNodeOf,
  parametersOf,
  SIGNATURES,
  STATEMENT_LISTS,
  staticName,
} from "../typescript/tree.js";
import type { Node } from "../typescript/types.js";
import type { TagKind } from "./mentions.js";

export type Refusal = readonly [ErrorName, ...string[]];

/** The functions whose result `@lazy` keeps. */
export const LAZY_FUNCTIONS = [
  "FunctionDeclaration",
  "MethodDeclaration",
  "MethodSignature",
] as const;
export const IMPORT_STATEMENTS = ["ImportDeclaration", "ImportEqualsDeclaration"] as const;

const DESCRIPTIONS: Partial<Record<Kind, string>> = {
  ArrowFunction: "a function",
  BindingElement: "a part of a pattern",
  ClassDeclaration: "a class",
  ClassExpression: "a class",
  Constructor: "a constructor",
  EnumDeclaration: "an enum",
  EnumMember: "an enum member",
  ExportAssignment: "a default export",
  ExportDeclaration: "an export list",
  FunctionExpression: "a function",
  InterfaceDeclaration: "an interface",
  ModuleDeclaration: "a namespace",
  SetAccessor: "a setter",
  ShorthandPropertyAssignment: "a shorthand property",
  TypeAliasDeclaration: "a type alias",
  VariableDeclaration: "a single declarator or a catch variable",
};

/** The module's name in an import statement, which is where its tag stands. */
export function specifierOf(syntax: Syntax, node: Node): Node | undefined {
  if (syntax.is(node, "ImportDeclaration")) return node.moduleSpecifier;
  return syntax.is(node, "ImportEqualsDeclaration") &&
    syntax.is(node.moduleReference, "ExternalModuleReference")
    ? (node.moduleReference as ts.ExternalModuleReference).expression
    : undefined;
}

/** The node that a tag before `next` is about. In `x => …` that is the parameter, not the arrow. */
export function targetBefore(syntax: Syntax, next: Node): Node {
  const { parent } = next;
  if (syntax.is(parent, "ExternalModuleReference")) return parent.parent;
  if (syntax.is(parent, "ImportDeclaration", "ExportDeclaration")) {
    if (parent.moduleSpecifier === next) return parent;
  }
  const { start } = syntax.spanOf(next);
  let node: Node | undefined = next;
  while (node && syntax.spanOf(node).start === start) {
    if (syntax.is(node, "Parameter")) return node;
    node = syntax.childrenOf(node)[0];
  }
  return next;
}

/** The declarations that a tag on `target` covers. */
export function declarationsUnder(syntax: Syntax, target: Node): readonly Node[] {
  return syntax.is(target, "VariableStatement")
    ? [...target.declarationList.declarations]
    : [target];
}

/** Why no tag can stand on a node of this sort, if none can. */
export function refuseTarget(syntax: Syntax, target: Node, kind: TagKind): Refusal | undefined {
  if (syntax.is(target, ...LAZY_FUNCTIONS, ...IMPORT_STATEMENTS)) return undefined;
  if (kind === "lazy" && syntax.is(target, "ArrowFunction", "FunctionExpression")) {
    return [
      "badTarget",
      "@lazy",
      "a function expression. To keep a result, write /** @lazy */ function name() { … }, or a method",
    ];
  }
  const what = describeIfUntaggable(syntax, target);
  if (what === undefined) return undefined;
  return what ? ["badTarget", `@${kind}`, what] : ["detachedTag", `@${kind}`];
}

/** Empty for a node that is no declaration at all. */
function describeIfUntaggable(syntax: Syntax, node: Node): string | undefined {
  const { is } = syntax;
  if (is(node, "VariableStatement")) {
    const keyword = syntax.declarationKeyword(node.declarationList);
    if (keyword !== "const") return `a '${keyword}' declaration`;
    return is(node.parent, ...STATEMENT_LISTS) ? undefined : "a declaration outside a block";
  }
  if (is(node, "VariableDeclarationList")) {
    return is(node.parent, "VariableStatement") ? "" : "a loop variable";
  }
  if (is(node, "Parameter")) {
    if (is(node.parent, "SetAccessor")) return "a setter's parameter";
    if (is(node.parent, "GetAccessor") || !is(node.parent, ...FUNCTIONS, ...SIGNATURES)) {
      return "the key of an index signature";
    }
    if (!is(node.name, "Identifier")) return "a destructured parameter";
    return node.name.text === "this" ? "a 'this' parameter" : undefined;
  }
  if (is(node, "PropertyDeclaration")) {
    return hasModifier(syntax, node, "AccessorKeyword") ? "an 'accessor' field" : undefined;
  }
  if (is(node, "PropertyAssignment")) {
    if (isAssignmentTarget(syntax, node.parent)) return "a part of a pattern";
    const setsPrototype =
      !is(node.name, "ComputedPropertyName") && staticName(syntax, node.name) === "__proto__";
    return setsPrototype ? "a literal's prototype" : undefined;
  }
  if (is(node, "PropertySignature", "GetAccessor")) return undefined;
  if (syntax.isStatement(node)) return DESCRIPTIONS[syntax.kindOf(node)] ?? "a statement";
  return DESCRIPTIONS[syntax.kindOf(node)] ?? "";
}

/** Why this particular declaration cannot take the tag, though others of its sort can. */
export function refuseDeclaration(syntax: Syntax, node: Node, kind: TagKind): Refusal | undefined {
  const { is } = syntax;
  if (is(node, ...LAZY_FUNCTIONS)) return refuseFunction(syntax, node, kind);
  if (is(node, ...IMPORT_STATEMENTS)) return refuseImport(syntax, node, kind);
  if (is(node, "GetAccessor")) {
    if (kind === "byName") return ["byNameGetter"];
    if (is(node.name, "PrivateIdentifier") && isDecorated(syntax, node)) {
      return [
        "unsupported",
        "A decorated lazy getter with a private name",
        "Use 'private' in place of '#'",
      ];
    }
    return hasSetter(syntax, node) ? ["getterWithSetter", labelOf(syntax, node)] : undefined;
  }
  if (!is(node, "VariableDeclaration", "PropertyDeclaration", "PropertyAssignment")) {
    return undefined;
  }
  if (isDecorated(syntax, node)) return ["decoratedField", `@${kind}`];
  if (isAmbient(syntax, node) || hasModifier(syntax, node, "AbstractKeyword")) return undefined;
  if (!node.initializer) return ["noInitializer", `@${kind}`];
  return isFunctionLiteral(syntax, node.initializer)
    ? ["functionInitializer", `@${kind}`]
    : undefined;
}

function refuseFunction(syntax: Syntax, node: Node, kind: TagKind): Refusal | undefined {
  const { is } = syntax;
  const what = is(node, "FunctionDeclaration") ? "a function" : "a method";
  if (kind === "byName") {
    return ["badTarget", "@byName", `${what}, which already runs at every call`];
  }
  const implementation = implementationOf(syntax, node) ?? node;
  if (parametersOf(syntax, implementation).length) {
    const fix = "Remove the parameters. To defer an argument, tag its parameter";
    return [
      "badFunction",
      "@lazy",
      `${what} that has parameters, since one kept result would answer all arguments`,
      fix,
    ];
  }
  if ((implementation as ts.FunctionDeclaration).asteriskToken) {
    return [
      "badFunction",
      "@lazy",
      "a generator, since callers would share one iterator that runs out",
      "Return an array",
    ];
  }
  if (is(node, "FunctionDeclaration") && !is(node.parent, ...STATEMENT_LISTS)) {
    return ["unsupported", "A lazy function outside any block", "Put braces around it"];
  }
  return is(nameNodeOf(node), "PrivateIdentifier") && isDecorated(syntax, node)
    ? [
        "unsupported",
        "A decorated lazy method with a private name",
        "Use 'private' in place of '#'",
      ]
    : undefined;
}

function refuseImport(
  syntax: Syntax,
  node: ts.ImportDeclaration | ts.ImportEqualsDeclaration,
  kind: TagKind,
): Refusal | undefined {
  if (kind === "byName") return ["badTarget", "@byName", "an import, which runs only once"];
  if (syntax.is(node, "ImportEqualsDeclaration")) {
    if (!syntax.is(node.moduleReference, "ExternalModuleReference")) {
      return ["badImport", "it loads no module", "Remove the tag"];
    }
    return hasModifier(syntax, node, "ExportKeyword")
      ? ["badImport", "it is exported", "Export a @lazy function that returns it"]
      : undefined;
  }
  if (!node.importClause) {
    return [
      "badImport",
      "it has no name whose reading could load it",
      "Remove the tag, or call import() where the effect is needed",
    ];
  }
  const { phaseModifier } = node.importClause as { phaseModifier?: number };
  if (phaseModifier && syntax.tokenKind(phaseModifier) !== "TypeKeyword") {
    return ["badImport", "it is deferred already", "Remove the tag or 'defer'"];
  }
  const isJson = (attribute: Node): boolean =>
    /^["']?type["']?\s*:\s*["']json["']$/.test(syntax.textOf(attribute));
  return attributesOf(syntax, node).every(isJson)
    ? undefined
    : ["badImport", "only JSON can be loaded with attributes", "Remove the tag"];
}

function hasSetter(syntax: Syntax, getter: ts.GetAccessorDeclaration): boolean {
  return syntax
    .childrenOf(getter.parent)
    .some(
      (member) =>
        syntax.is(member, "SetAccessor") &&
        isStatic(syntax, member) === isStatic(syntax, getter) &&
        labelOf(syntax, member) === labelOf(syntax, getter),
    );
}

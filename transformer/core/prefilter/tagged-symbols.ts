/** Sorts the tags of a file by how far their names can be followed without types. */
import type ts from "typescript";
import { append } from "../collections.js";
import { isJavaScriptName } from "../files.js";
import type { Tag } from "../tags/file-tags.js";
import type { Syntax } from "../typescript/syntax.js";
import {
  boundNames,
  findAncestor,
  FUNCTIONS,
  hasModifier,
  isAmbient,
  isParameterProperty,
  isStatic,
  labelOf,
  nameNodeOf,
  outermost,
  thisContainer,
  walk,
} from "../typescript/tree.js";
import type { Node, SourceFile } from "../typescript/types.js";

/** A tagged constant, a function with tagged parameters, or a module that exports either. */
export type TaggedSymbol =
  | { readonly kind: "constant"; readonly declaration: Node }
  /** A function or class whose whole type is in these signatures. */
  | { readonly kind: "function"; readonly holder: Node; readonly signatures: readonly Node[] }
  | { readonly kind: "module"; readonly key: string };

export interface FileSymbols {
  /** Constants at the top of the file, and functions anywhere in it. */
  readonly named: readonly (TaggedSymbol & { readonly kind: "constant" | "function" })[];
  /** It has tagged properties, and ones that a copy of an instance would lose. */
  readonly hasProperties: boolean;
  readonly hasFields: boolean;
  /** It has a tag that only types can follow. */
  readonly escapes: boolean;
}

export function findTaggedSymbols(
  syntax: Syntax,
  file: SourceFile,
  tags: ReadonlyMap<Node, Tag>,
  intrinsics: readonly Node[],
): FileSymbols {
  const { is } = syntax;
  let functions: Map<string, Node[]> | undefined;
  const symbols = {
    named: [] as FileSymbols["named"][number][],
    hasProperties: false,
    hasFields: false,
    escapes: false,
  };
  const signatures = new Set(intrinsics);
  for (const node of tags.keys()) {
    if (is(node, "VariableDeclaration")) {
      const scope = node.parent.parent.parent;
      // `declare const` is no running code, so scopes do not see it. A namespace is an object.
      if (is(scope, "ModuleBlock") || (isAmbient(syntax, node) && !file.isDeclarationFile)) {
        symbols.escapes = true;
      }
      if (!is(scope, "SourceFile")) continue;
      for (const { parent } of boundNames(syntax, node.name)) {
        symbols.named.push({ kind: "constant", declaration: parent });
      }
      continue;
    }
    if (is(node, "Parameter")) signatures.add(node.parent);
    if (is(node, "Parameter") && !isParameterProperty(syntax, node)) continue;
    symbols.hasProperties = true;
    symbols.hasFields ||= isLostInCopies(syntax, node);
  }

  const holders = new Set<Node>();
  for (const signature of signatures) {
    const holder = holderOf(syntax, signature);
    if (holder && isFollowable(syntax, file, holder)) {
      functions ??= functionsByName(syntax, file);
      const all = signaturesOf(syntax, holder, signature, functions);
      const first = is(holder, "FunctionDeclaration") ? all[0]! : holder;
      if (!holders.has(first)) {
        symbols.named.push({ kind: "function", holder: first, signatures: all });
      }
      holders.add(first);
    } else symbols.escapes = true;
  }
  return symbols;
}

/** Whether a tagged property is one that a copy's type keeps, though the copy leaves it behind. */
export function isLostInCopies(syntax: Syntax, declaration: Node | undefined): boolean {
  return (
    syntax.is(declaration, "PropertyDeclaration", "Parameter") &&
    !syntax.is(declaration.name, "PrivateIdentifier") &&
    !hasModifier(syntax, declaration, "PrivateKeyword", "ProtectedKeyword")
  );
}

/** The declaration whose type a signature is. */
function holderOf(syntax: Syntax, signature: Node): Node | undefined {
  const { is } = syntax;
  if (is(signature, "FunctionDeclaration")) return signature;
  if (is(signature, "Constructor")) return signature.parent;
  const { parent } = signature;
  if (is(signature, "FunctionType")) return is(parent, "VariableDeclaration") ? parent : undefined;
  const isLiteral = is(signature, "ArrowFunction", "FunctionExpression") && !nameNodeOf(signature);
  return isLiteral && !(parent as ts.VariableDeclaration).type ? parent : undefined;
}

function isFollowable(syntax: Syntax, file: SourceFile, holder: Node): boolean {
  const { is } = syntax;
  // JSDoc can give JavaScript other types, and can name one where no walk of the tree looks.
  if (isJavaScriptName(file.fileName) || findAncestor(holder, (node) => is(node, "ModuleBlock"))) {
    return false;
  }
  if (isAmbient(syntax, holder) && !file.isDeclarationFile) return false;
  if (is(holder, "ClassDeclaration")) return !handsItselfOut(syntax, holder);
  if (!is(holder, "VariableDeclaration")) return is(holder, "FunctionDeclaration");
  return is(holder.name, "Identifier") && syntax.declarationKeyword(holder.parent) === "const";
}

/** In a static member, `this` is the class under another name. */
function handsItselfOut(syntax: Syntax, owner: Node): boolean {
  let found = false;
  walk(syntax, owner, (node) => {
    if (!syntax.is(node, "ThisKeyword")) return !found;
    const member = thisContainer(syntax, node);
    const isClass =
      member?.parent === owner &&
      (isStatic(syntax, member) || !syntax.is(member, ...FUNCTIONS, "PropertyDeclaration"));
    found ||= isClass && !syntax.is(outermost(syntax, node).parent, "PropertyAccessExpression");
    return false;
  });
  return found;
}

/** The same for a function and its overloads. */
function groupOf(syntax: Syntax, node: Node): string {
  return `${node.parent.pos} ${node.kind} ${labelOf(syntax, node)}`;
}

function functionsByName(syntax: Syntax, file: SourceFile): Map<string, Node[]> {
  const found = new Map<string, Node[]>();
  walk(syntax, file, (node) => {
    if (syntax.is(node, "FunctionDeclaration", "Constructor")) {
      append(found, groupOf(syntax, node), node);
    }
  });
  return found;
}

/** Those that callers see: the overloads if there are any, and otherwise the one with the body. */
function signaturesOf(
  syntax: Syntax,
  holder: Node,
  one: Node,
  functions: ReadonlyMap<string, Node[]>,
): Node[] {
  if (syntax.is(holder, "VariableDeclaration")) return [one];
  const all = functions.get(groupOf(syntax, one))!;
  const overloads = all.filter((other) => !(other as ts.FunctionDeclaration).body);
  return overloads.length ? overloads : all;
}

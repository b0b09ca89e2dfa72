/** Which declaration of a file a name refers to, by the scopes alone. */
import type ts from "typescript";
import { append, cached } from "../collections.js";
import type { Syntax } from "../typescript/syntax.js";
import {
  contains,
  evaluatedIn,
  findAncestor,
  FUNCTIONS,
  isAssignmentTarget,
  isReference,
  nameNodeOf,
  rootDeclaration,
  scopeOf,
} from "../typescript/tree.js";
import type { Node } from "../typescript/types.js";
import { isValue, sharedDeclarations } from "./namespaces.js";
import type { NodeIndex } from "./node-index.js";

export const IMPORTS = [
  "ImportClause",
  "ImportSpecifier",
  "NamespaceImport",
  "ImportEqualsDeclaration",
] as const;

/** A `declare` is not seen unless a namespace exports it: at run time it hides nothing. */
export class Variables {
  readonly #byName = new Map<string, ts.Identifier[]>();
  readonly #scopes = new Map<string, Map<Node, Node>>();
  readonly #shared = new Map<Node, Map<string, Node[]>>();
  /** By name and then by declaration, since thousands of functions may each have an `x`. */
  readonly #references = new Map<string, Map<Node | undefined, ts.Identifier[]>>();
  /** By name and then by scope. */
  readonly #declarations = new Map<string, Map<Node | undefined, Node[]>>();
  readonly #assignments = new Map<Node, ts.Identifier[]>();

  constructor(
    private readonly syntax: Syntax,
    nodeIndex: NodeIndex,
  ) {
    for (const name of [...nodeIndex.imports, ...nodeIndex.identifiers]) {
      append(this.#byName, name.text, name);
    }
  }

  /** What `name` would refer to if it stood at a node. */
  lookUp(at: Node, name: string): Node | undefined {
    const scopes = this.#scopesOf(name);
    if (!scopes.size) return undefined;
    for (let node = at; node.parent;) {
      node = evaluatedIn(this.syntax, node);
      const found = scopes.get(node) ?? this.#sharedIn(node, name);
      if (found) return found;
    }
    return undefined;
  }

  declarationOf(name: ts.Identifier): Node | undefined {
    return this.lookUp(name, name.text);
  }

  /** Reads and assignments, in source order. */
  referencesTo(declaration: Node): readonly ts.Identifier[] {
    const { text } = nameNodeOf(declaration) as ts.Identifier;
    const all = cached(this.#references, text, () => {
      const found = new Map<Node | undefined, ts.Identifier[]>();
      for (const name of this.#byName.get(text) ?? []) {
        const isOne = !this.syntax.is(name.parent, ...IMPORTS) && isReference(this.syntax, name);
        if (isOne) append(found, this.declarationOf(name), name);
      }
      return found;
    });
    return all.get(declaration) ?? [];
  }

  isDeclaredAnywhere(name: string): boolean {
    return this.#scopesOf(name).size > 0;
  }

  /** False if its scope has another of that name. */
  isDeclaredOnce(declaration: Node): boolean {
    const { text } = nameNodeOf(declaration) as ts.Identifier;
    const all = cached(this.#declarations, text, () => {
      const found = new Map<Node | undefined, Node[]>();
      for (const name of this.#byName.get(text)!) {
        if (nameNodeOf(name.parent) === name) append(found, this.scopeOf(name.parent), name.parent);
      }
      return found;
    });
    return (all.get(this.scopeOf(declaration)) ?? []).every((other) => other === declaration);
  }

  assignmentsTo(declaration: Node): readonly ts.Identifier[] {
    return cached(this.#assignments, declaration, () =>
      this.referencesTo(declaration).filter((name) => isAssignmentTarget(this.syntax, name)),
    );
  }

  /** The node within which a declaration is visible. Undefined if it declares no variable. */
  scopeOf(declaration: Node): Node | undefined {
    const { syntax } = this;
    const { is } = syntax;
    const root = rootDeclaration(syntax, declaration);
    if (is(root, "Parameter", "EnumMember")) return root.parent;
    if (is(root, "FunctionExpression", "ClassExpression")) return root;
    if (
      is(root, "FunctionDeclaration", "ClassDeclaration", "EnumDeclaration", "ModuleDeclaration")
    ) {
      return scopeOf(syntax, root);
    }
    if (is(root, ...IMPORTS)) {
      return findAncestor(root, (node) => is(node, "SourceFile", "ModuleBlock"));
    }
    if (!is(root, "VariableDeclaration")) return undefined;
    const { parent } = root;
    if (is(parent, "CatchClause")) return parent;
    if (syntax.declarationKeyword(parent) === "var") {
      return findAncestor(
        parent,
        (node) =>
          is(node, "SourceFile", "ModuleBlock") ||
          is(node.parent, ...FUNCTIONS, "ClassStaticBlockDeclaration"),
      );
    }
    return is(parent.parent, "VariableStatement") ? scopeOf(syntax, parent.parent) : parent.parent;
  }

  #scopesOf(name: string): Map<Node, Node> {
    let scopes = this.#scopes.get(name);
    if (scopes) return scopes;
    this.#scopes.set(name, (scopes = new Map()));
    for (const identifier of this.#byName.get(name) ?? []) {
      const { parent } = identifier;
      const scope = nameNodeOf(parent) === identifier ? this.scopeOf(parent) : undefined;
      if (!scope || !isValue(this.syntax, parent)) continue;
      const earlier = scopes.get(scope);
      // A function expression's own name gives way to its parameters. An import that shares its
      // name with a variable is a type.
      if (!earlier || contains(earlier, parent) || this.syntax.is(earlier, ...IMPORTS)) {
        scopes.set(scope, parent);
      }
    }
    return scopes;
  }

  /** What any block of a namespace or an enum gives to all of them under a name. */
  #sharedIn(block: Node, name: string): Node | undefined {
    if (!this.syntax.is(block, "ModuleDeclaration", "EnumDeclaration")) return undefined;
    let shared = this.#shared.get(block);
    if (!shared) {
      this.#shared.set(block, (shared = new Map()));
      for (const [key, one] of sharedDeclarations(this.syntax, block)) append(shared, key, one);
    }
    return shared.get(name)?.find((declaration) => isValue(this.syntax, declaration));
  }
}

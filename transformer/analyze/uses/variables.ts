/** Which declaration of a file a name refers to, by the scopes alone. */
import type ts from "typescript";
import { append } from "../../collections.js";
import type { Syntax } from "../../compiler/syntax.js";
import {
  contains,
  findAncestor,
  FUNCTIONS,
  isAssignmentTarget,
  isReference,
  nameNodeOf,
  rootDeclaration,
  scopeOf,
} from "../../compiler/tree.js";
import type { Node } from "../../compiler/types.js";
import type { Survey } from "./survey.js";

export const IMPORTS = [
  "ImportClause",
  "ImportSpecifier",
  "NamespaceImport",
  "ImportEqualsDeclaration",
] as const;

/** Declarations without running code, and the other blocks of a merged namespace or enum, are not seen. */
export class Variables {
  readonly #byName = new Map<string, ts.Identifier[]>();
  readonly #scopes = new Map<string, Map<Node, Node>>();
  readonly #references = new Map<Node, ts.Identifier[]>();

  constructor(
    private readonly syntax: Syntax,
    survey: Survey,
  ) {
    for (const name of [...survey.imports, ...survey.identifiers]) {
      append(this.#byName, name.text, name);
    }
  }

  /** What `name` would refer to if it stood at a node. */
  lookUp(at: Node, name: string): Node | undefined {
    const scopes = this.#scopesOf(name);
    if (!scopes.size) return undefined;
    for (let node = at; node.parent; node = node.parent) {
      const found = scopes.get(node.parent);
      // A method's name and decorators are evaluated outside it.
      const isOutside =
        found &&
        this.syntax.is(node.parent, ...FUNCTIONS) &&
        this.syntax.is(node, "ComputedPropertyName", "Decorator");
      if (found && !isOutside) return found;
    }
    return undefined;
  }

  declarationOf(name: ts.Identifier): Node | undefined {
    return this.lookUp(name, name.text);
  }

  /** Reads and assignments, in source order. */
  referencesTo(declaration: Node): readonly ts.Identifier[] {
    let found = this.#references.get(declaration);
    if (!found) {
      const named = this.#byName.get((nameNodeOf(declaration) as ts.Identifier).text) ?? [];
      found = named.filter(
        (name) =>
          !this.syntax.is(name.parent, ...IMPORTS) &&
          isReference(this.syntax, name) &&
          this.declarationOf(name) === declaration,
      );
      this.#references.set(declaration, found);
    }
    return found;
  }

  isMentioned(name: string): boolean {
    return this.#byName.has(name);
  }

  isDeclaredAnywhere(name: string): boolean {
    return this.#scopesOf(name).size > 0;
  }

  /** False if its scope has another of that name, or if a merged namespace or enum may hide it. */
  isDeclaredOnce(declaration: Node): boolean {
    const own = this.scopeOf(declaration);
    return this.#byName.get((nameNodeOf(declaration) as ts.Identifier).text)!.every((name) => {
      const { parent } = name;
      const scope = parent !== declaration && nameNodeOf(parent) === name && this.scopeOf(parent);
      return !scope || (scope !== own && !this.syntax.is(scope, "ModuleBlock", "EnumDeclaration"));
    });
  }

  assignmentsTo(declaration: Node): ts.Identifier[] {
    return this.referencesTo(declaration).filter((name) => isAssignmentTarget(this.syntax, name));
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
      const earlier = scope && scopes.get(scope);
      // A function expression's own name gives way to its parameters.
      if (scope && (!earlier || contains(earlier, parent))) scopes.set(scope, parent);
    }
    return scopes;
  }
}

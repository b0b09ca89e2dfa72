/** Walks a type that TypeScript wrote out beside the type itself, whose parts know their declarations. */
import type ts from "typescript";
import { isCopied } from "../features/members/check-writes.js";
import type { Tag } from "../tags/file-tags.js";
import type { TagIndex } from "../tags/tag-index.js";
import type { Syntax } from "../typescript/syntax.js";
import { labelOf, parametersOf, walk } from "../typescript/tree.js";
import type {
  Compiler,
  Node,
  Signature,
  SignatureKind,
  SourceFile,
  Type,
} from "../typescript/types.js";

/** The tag that each node of a declaration file must have, or must lack. */
export type DeclaredTags = Map<Node, Tag | undefined>;

/** Whether a file's declarations may hold a type that is not written in it. */
export function infersTypes(syntax: Syntax, file: SourceFile): boolean {
  const { is } = syntax;
  let infers = /\.[cm]?jsx?$/.test(file.fileName);
  walk(syntax, file, (node) => {
    const needsType = is(
      node,
      "VariableDeclaration",
      "PropertyDeclaration",
      "Parameter",
      "FunctionDeclaration",
      "MethodDeclaration",
      "GetAccessor",
    );
    const isExpression =
      is(node, "ExportAssignment", "ExpressionWithTypeArguments") &&
      !is(node.expression, "Identifier", "PropertyAccessExpression");
    // An assignment may add a property to a function.
    const isAssignment = is(node, "ExpressionStatement") && is(node.expression, "BinaryExpression");
    infers ||= (needsType && !node.type) || isExpression || isAssignment;
    const isHidden =
      is(node, "Block", "ExpressionStatement") ||
      (node.parent as ts.VariableDeclaration | undefined)?.initializer === node;
    return !infers && !isHidden && !syntax.isType(node);
  });
  return infers;
}

export class InferredTypes {
  constructor(
    private readonly compiler: Compiler,
    private readonly tagIndex: TagIndex,
    private readonly found: DeclaredTags,
  ) {}

  /** `typeOf` is called only if the node has room for a tag. */
  visit(node: Node | undefined, typeOf: () => Type | undefined): void {
    const { syntax, checker } = this.compiler;
    const { is } = syntax;
    const type = node && this.#hasRoom(node) ? typeOf() : undefined;
    if (!node || !type) return;
    if (is(node, "TypeLiteral")) this.#members(node.members, type);
    else if (is(node, "ModuleDeclaration")) this.#members(syntax.childrenOf(node.body!), type);
    else if (is(node, "FunctionType", "FunctionDeclaration")) {
      this.#signature(node, this.#signatures(type, "call")[0]);
    } else if (is(node, "ConstructorType")) {
      this.#signature(node, this.#signatures(type, "construct")[0]);
    } else if (is(node, "UnionType", "IntersectionType")) this.#alternatives(node.types, type);
    else if (is(node, "ArrayType")) {
      this.#each([node.elementType], checker.partsOf(type, "typeArguments"));
    } else if (is(node, "TupleType")) {
      this.#each(node.elements, checker.partsOf(type, "typeArguments"));
    } else if (is(node, "TypeReference", "ImportType")) {
      const ofAlias = checker.partsOf(type, "aliasArguments");
      this.#each(
        node.typeArguments ?? [],
        ofAlias.length ? ofAlias : checker.partsOf(type, "typeArguments"),
      );
    } else if (is(node, "ParenthesizedType", "TypeOperator", "NamedTupleMember", "OptionalType")) {
      this.visit(node.type, () => type);
    }
  }

  #hasRoom(node: Node): boolean {
    let room = false;
    walk(this.compiler.syntax, node, (part) => {
      room ||= this.compiler.syntax.is(part, "Parameter", "PropertySignature", "GetAccessor");
      return !room;
    });
    return room;
  }

  #each(nodes: readonly Node[], types: readonly Type[]): void {
    nodes.forEach((node, index) => this.visit(node, () => types[index]));
  }

  #signatures(type: Type, kind: SignatureKind): Signature[] {
    return this.compiler.checker.signaturesOf([type], kind).flat(2);
  }

  /** The written members do not line up with the type's (`boolean` is two), so they go by shape. */
  #alternatives(nodes: readonly Node[], type: Type): void {
    const { syntax, checker } = this.compiler;
    const unused = new Set(checker.partsOf(type, "members"));
    const fits = (node: Node, member: Type): boolean => {
      if (syntax.is(node, "ParenthesizedType", "TypeOperator")) return fits(node.type, member);
      if (syntax.is(node, "FunctionType")) return this.#signatures(member, "call").length > 0;
      if (syntax.is(node, "ConstructorType")) {
        return this.#signatures(member, "construct").length > 0;
      }
      if (syntax.is(node, "IntersectionType", "UnionType")) {
        return checker.partsOf(member, "members").length > 1;
      }
      if (!syntax.is(node, "TypeLiteral")) {
        return (
          checker.partsOf(member, "aliasArguments").length +
            checker.partsOf(member, "typeArguments").length >
          0
        );
      }
      const names = new Set(node.members.map((part) => labelOf(syntax, part)).filter(Boolean));
      const properties = checker.propertiesOf(member).map(checker.nameOf);
      if (
        !names.size &&
        !this.#signatures(member, "call").length &&
        !this.#signatures(member, "construct").length
      ) {
        return false;
      }
      return [...names].every((name) => name.startsWith("[") || properties.includes(name));
    };
    for (const node of nodes) {
      this.visit(node, () => {
        const member = [...unused].find((candidate) => fits(node, candidate));
        unused.delete(member!);
        return member;
      });
    }
  }

  #members(members: readonly Node[], declared: Type): void {
    const { syntax, checker } = this.compiler;
    const { is } = syntax;
    // An optional property's type has `undefined` in it, which is not written out.
    const type =
      checker.partsOf(declared, "members").findLast((one) => checker.propertiesOf(one).length) ??
      declared;
    const properties = checker.propertiesOf(type);
    const counts = new Map<string, number>();
    for (const member of members) {
      const name = labelOf(syntax, member);
      const key = `${syntax.kindOf(member)} ${name}`;
      const nth = counts.get(key) ?? 0;
      counts.set(key, nth + 1);
      const property = properties.find((symbol) =>
        name.startsWith("[")
          ? checker.declarationsOf(symbol).some((node) => labelOf(syntax, node) === name)
          : checker.nameOf(symbol) === name,
      );
      if (is(member, "CallSignature")) this.#signature(member, this.#signatures(type, "call")[nth]);
      else if (is(member, "ConstructSignature")) {
        this.#signature(member, this.#signatures(type, "construct")[nth]);
      } else if (is(member, "IndexSignature")) {
        this.visit(member.type, () => checker.partsOf(type, "indexes")[nth]);
      } else if (!property) continue;
      else if (is(member, "MethodSignature", "FunctionDeclaration")) {
        this.#signature(member, this.#signatures(checker.typeOf(property), "call")[nth]);
      } else if (is(member, "PropertySignature", "GetAccessor")) {
        const tagged = this.tagIndex.find(property);
        this.found.set(
          member,
          tagged && !isCopied(this.compiler, type, tagged) ? tagged.tag : undefined,
        );
        this.visit(member.type, () => checker.typeOf(property));
      } else this.visit(member, () => checker.typeOf(property));
    }
  }

  #signature(node: ts.SignatureDeclaration, signature: Signature | undefined): void {
    const { syntax, checker } = this.compiler;
    if (!signature) return;
    const declaration = checker.declarationOf(signature, this.tagIndex.files);
    const origins = declaration ? parametersOf(syntax, declaration) : [];
    parametersOf(syntax, node).forEach((parameter, index) => {
      // A rest parameter of a tuple type is written out as one parameter for each element.
      const origin =
        origins[index] ?? (origins.at(-1)?.dotDotDotToken ? origins.at(-1) : undefined);
      this.found.set(parameter, origin && this.tagIndex.tagOf(origin));
      this.visit(parameter.type, () => checker.parameterTypesOf(signature)[index]);
    });
    this.visit(node.type, () => checker.returnTypeOf(signature));
  }
}

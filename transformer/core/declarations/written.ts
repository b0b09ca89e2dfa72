/**
 * Works out which nodes of an emitted declaration file must carry a tag. TypeScript drops some tags
 * and moves others, so each is found afresh: from the source where the declaration was copied, and
 * from the type where it was inferred.
 */
import type ts from "typescript";
import { append } from "../collections.js";
import { everyTag } from "../tags/file-tags.js";
import type { TagIndex } from "../tags/tag-index.js";
import { LAZY_FUNCTIONS } from "../tags/targets.js";
import { checkerOnDemand } from "../typescript/on-demand.js";
import {
  boundNames,
  CLASSES,
  constructorOf,
  FUNCTIONS,
  heritageOf,
  implementationOf,
  isParameterProperty,
  isStatic,
  labelOf,
  nameNodeOf,
  parametersOf,
  rootDeclaration,
  SIGNATURES,
  staticName,
} from "../typescript/tree.js";
import type { Compiler, Node, SourceFile, Type } from "../typescript/types.js";
import { type Assigned, assignedIn, exportedNames } from "./assigned.js";
import { type DeclaredTags, InferredTypes } from "./inferred.js";
import { tagUnpaired } from "./unpaired.js";

export interface Declared {
  readonly tags: DeclaredTags;
  /** The types that TypeScript wrote out, by the declaration in the source that had none. */
  readonly inferredTypes: ReadonlyMap<Node, Node>;
}

export function findDeclaredTags(
  compiler: Compiler,
  tagIndex: TagIndex,
  source: SourceFile,
  emitted: SourceFile,
): Declared {
  const { syntax } = compiler;
  const checker = checkerOnDemand(() => compiler.checker);
  const { is } = syntax;
  const found: DeclaredTags = new Map();
  const inferredTypes = new Map<Node, Node>();
  const inferred = new InferredTypes(compiler, tagIndex, found);
  const hasTags = everyTag(tagIndex.tagsIn(source)).size > 0;
  const typeAt = (node: Node) => (): Type => checker.typesAt([node])[0]!;

  /** Tells apart the declarations of one list, apart from overloads and merged ones. */
  function keyOf(node: Node): string {
    const name = `${isStatic(syntax, node) ? "static " : ""}${labelOf(syntax, node)}`;
    const isValue = is(
      node,
      "VariableDeclaration",
      "BindingElement",
      "PropertyDeclaration",
      "Parameter",
      "FunctionDeclaration",
    );
    return isValue ? name : `${syntax.kindOf(node)} ${name}`;
  }

  /** What the emitted members of a container may have come from. */
  function originsIn(container: Node): Map<string, Node[]> {
    const origins = new Map<string, Node[]>();
    for (const node of syntax.childrenOf(container)) {
      if (is(node, "VariableStatement")) {
        const names = node.declarationList.declarations.flatMap(({ name }) =>
          boundNames(syntax, name),
        );
        for (const { parent } of names) append(origins, keyOf(parent), parent);
      } else if (is(node, "ExportAssignment")) append(origins, "_default", node.expression);
      else append(origins, keyOf(node), node);
      if (!is(node, "ClassDeclaration")) continue;
      for (const base of heritageOf(syntax, node, "ExtendsKeyword")) {
        append(origins, `${node.name?.text ?? "default"}_base`, base.expression);
      }
    }
    for (const parameter of (is(container, ...CLASSES) &&
      constructorOf(syntax, container)?.parameters) ||
      []) {
      if (isParameterProperty(syntax, parameter)) append(origins, keyOf(parameter), parameter);
    }
    return origins;
  }

  function pairMembers(target: Node, container: Node): void {
    const origins = originsIn(container);
    const assigned = assignedIn(syntax, container);
    const own = assigned.get(is(container, ...CLASSES) ? "this" : "exports") ?? [];
    for (const [name, values] of own) if (!origins.has(name)) origins.set(name, values);
    const whole = assigned.get("module")?.get("exports");
    for (const name of whole ? ["_exports", "exports"] : []) origins.set(name, [...whole!]);
    pairWith(target, origins, assigned);
  }

  function pairWith(target: Node, origins: Map<string, Node[]>, assigned: Assigned): void {
    const exported = exportedNames(syntax, target);
    const members = syntax
      .childrenOf(target)
      .flatMap((node) =>
        is(node, "VariableStatement") ? [...node.declarationList.declarations] : [node],
      );
    for (const member of members) {
      const name = labelOf(syntax, member);
      // TypeScript 7 keeps a pattern, where the others write a declaration for each of its names.
      if (is(member, "VariableDeclaration") && !is(member.name, "Identifier")) {
        const [element] = origins.get(boundNames(syntax, member.name)[0]?.text ?? "") ?? [];
        if (element) pair(member, rootDeclaration(syntax, element));
        untagCopies(member.name, member.type);
        continue;
      }
      const properties = assigned.get(name.replace(/^_exports$/, "exports"));
      if (is(member, "ModuleDeclaration") && properties && !origins.get(keyOf(member))?.length) {
        pairWith(member.body!, new Map(properties), new Map());
      }
      // TypeScript numbers a name that it makes up if that is taken, and writes an object as a namespace.
      const origin =
        origins.get(keyOf(member))?.shift() ??
        (origins.get(name) ??
          origins.get(name.replace(/_\d+$/, "")) ??
          origins.get(exported.get(name)!))?.[0];
      if (origin) pair(member, origin);
    }
  }

  /** What a pattern takes from an object, or leaves for its rest, is a plain value. */
  function untagCopies(pattern: Node, type: Node | undefined): void {
    if (!is(pattern, "ObjectBindingPattern") || !is(type, "TypeLiteral")) return;
    for (const member of type.members) {
      if (is(member, "PropertySignature", "GetAccessor")) found.set(member, undefined);
      const element = pattern.elements.find(
        ({ propertyName }) => staticName(syntax, propertyName) === labelOf(syntax, member),
      );
      if (element && is(member, "PropertySignature")) untagCopies(element.name, member.type);
    }
  }

  function pairType(
    target: Node | undefined,
    origin: Node,
    annotation: Node | undefined,
    type: () => Type | undefined,
  ): void {
    if (!target) return;
    if (!annotation || !syntax.isWritten(annotation)) {
      inferred.visit(target, type);
      // A parameter's type needs no note: its unions are formed by callers, which have the source.
      if (!is(target.parent, "Parameter")) inferredTypes.set(origin, target);
    } else if (hasTags) pair(target, annotation);
  }

  const withBody = (origin: Node): Node => implementationOf(syntax, origin) ?? origin;

  function pairSignature(target: ts.SignatureDeclaration, origin: ts.SignatureDeclaration): void {
    if (is(target, "GetAccessor")) found.set(target, tagIndex.tagOf(origin));
    else if (is(target, ...LAZY_FUNCTIONS) && tagIndex.ownTagOf(withBody(origin))) {
      found.set(target, tagIndex.ownTagOf(withBody(origin)));
    }
    zip(target.typeParameters ?? [], origin.typeParameters ?? []);
    zip(parametersOf(syntax, target), parametersOf(syntax, origin));
    pairType(target.type, origin, origin.type, () => {
      const type = typeAt(nameNodeOf(origin) ?? origin)();
      if (is(origin, "GetAccessor")) return type;
      const signature = checker
        .signaturesOf([type], "call")
        .flat(2)
        .find((one) => checker.declarationOf(one) === origin);
      return signature && checker.returnTypeOf(signature);
    });
  }

  function zip(targets: readonly Node[], origins: readonly Node[]): void {
    if (targets.length === origins.length) {
      targets.forEach((target, index) => pair(target, origins[index]!));
    }
  }

  function pair(target: Node, origin: Node): void {
    if (
      is(target, "VariableDeclaration", "PropertyDeclaration", "PropertySignature", "Parameter")
    ) {
      found.set(
        is(target, "VariableDeclaration") ? target.parent.parent : target,
        tagIndex.tagOf(origin),
      );
      const isDeclaration = is(
        origin,
        "VariableDeclaration",
        "BindingElement",
        "PropertyDeclaration",
        "PropertySignature",
        "Parameter",
      );
      const annotation = isDeclaration && !is(origin, "BindingElement") ? origin.type : undefined;
      pairType(target.type, origin, annotation, typeAt(isDeclaration ? origin.name : origin));
    } else if (is(target, "ClassDeclaration") && is(origin, "ClassExpression")) {
      pairMembers(target, origin);
    } else if (target.kind !== origin.kind) {
      inferred.visit(target, typeAt(is(origin, "VariableDeclaration") ? origin.name : origin));
    } else if (is(target, ...FUNCTIONS, ...SIGNATURES)) {
      pairSignature(target, origin as ts.SignatureDeclaration);
    } else if (
      is(
        target,
        "SourceFile",
        "ModuleBlock",
        "ClassDeclaration",
        "InterfaceDeclaration",
        "TypeLiteral",
      )
    ) {
      pairMembers(target, origin);
    } else if (hasTags || is(target, "ModuleDeclaration")) zip(partsOf(target), partsOf(origin));
  }

  /** Without the modifiers, which a declaration file adds to. */
  function partsOf(node: Node): Node[] {
    const { modifiers = [] } = node as { modifiers?: readonly Node[] };
    return syntax.childrenOf(node).filter((child) => !modifiers.includes(child));
  }

  // Under `outFile`, each module's declarations are in a block that is named for its path.
  const stem = source.fileName.replace(/\.[cm]?[jt]sx?$/, "");
  const blocks: readonly Node[] =
    compiler.settings.bundlesModules && compiler.isModule(source) ? emitted.statements : [];
  const [block] = blocks
    .flatMap((node) =>
      is(node, "ModuleDeclaration") && stem.endsWith(`/${node.name.text}`) ? [node] : [],
    )
    .sort((a, b) => b.name.text.length - a.name.text.length);
  pairMembers(block?.body ?? emitted, source);
  tagUnpaired(syntax, tagIndex.tagsIn(source).tags, emitted, found);
  return { tags: found, inferredTypes };
}

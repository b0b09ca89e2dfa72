/** What a class must have in common with its base class and its interfaces. */
import type ts from "typescript";
import { agree, defersAny, patternOf, tagListOf } from "../../tags/patterns.js";
import { COMPUTED } from "../../tags/tag-index.js";
import {
  CLASSES,
  type ClassNode,
  constructorOf,
  hasModifier,
  heritageOf,
  isParameterProperty,
  isStatic,
  labelOf,
  nameNodeOf,
  staticName,
} from "../../typescript/tree.js";
import type { Node, Sym, Type } from "../../typescript/types.js";
import type { Context } from "../context.js";

/** Classes without a constructor of their own whose base class's constructor defers. */
export function findInheritedConstructors({
  syntax,
  checker,
  tagIndex,
  signatures,
  nodeIndex,
  visibility,
}: Context): ClassNode[] {
  if (!tagIndex.hasParameters || !visibility.everything) return [];
  const inheritedConstructors = nodeIndex.classes.filter(
    (node) => heritageOf(syntax, node, "ExtendsKeyword").length && !constructorOf(syntax, node),
  );
  const bases = checker.typesAt(
    inheritedConstructors.map((node) => heritageOf(syntax, node, "ExtendsKeyword")[0]!.expression),
  );
  const callables = signatures.of(bases, "construct");
  return inheritedConstructors.filter((_, index) => callables[index]!.pattern);
}

export function checkInheritance(context: Context): void {
  const { syntax, checker, tagIndex, nodeIndex, visibility } = context;
  if (!tagIndex.hasTags) return;
  for (const node of nodeIndex.classes) {
    const [base] = heritageOf(syntax, node, "ExtendsKeyword");
    const interfaces = heritageOf(syntax, node, "ImplementsKeyword");
    const members = [...node.members, ...(constructorOf(syntax, node)?.parameters ?? [])].filter(
      (member) => !syntax.is(nameNodeOf(member), "PrivateIdentifier"),
    );
    if (base && visibility.properties) {
      const fields = members.filter(
        (member) =>
          isField(context, member) &&
          tagIndex.propertyNames.has(staticName(syntax, nameNodeOf(member)) ?? COMPUTED),
      );
      for (const field of fields) checkField(context, field, base);
    }
    if (!tagIndex.hasParameters || !visibility.everything) continue;
    const methods = members.filter(
      (member) => syntax.is(member, "MethodDeclaration") && member.parameters.length,
    );
    if (!methods.length) continue;
    for (const parent of base ? [base, ...interfaces] : interfaces) {
      const [instance, statics] = checker.typesAt(
        parent === base ? [parent, parent.expression] : [parent],
      );
      const name = syntax.textOf(parent);
      checkMethods(
        context,
        methods.filter((method) => !isStatic(syntax, method)),
        instance!,
        name,
      );
      if (statics) {
        checkMethods(
          context,
          methods.filter((method) => isStatic(syntax, method)),
          statics,
          name,
        );
      }
    }
  }
}

function isField({ syntax }: Context, node: Node): boolean {
  return syntax.is(node, "PropertyDeclaration") || isParameterProperty(syntax, node);
}

/** Finds, among a type's properties, the one that a member overrides. */
function overriddenIn({ syntax, checker }: Context, type: Type): (member: Node) => Sym | undefined {
  const properties = new Map(
    checker.propertiesOf(type).map((symbol) => [checker.nameOf(symbol), symbol]),
  );
  return (member) => {
    const name = nameNodeOf(member)!;
    if (!syntax.is(name, "ComputedPropertyName")) return properties.get(labelOf(syntax, member));
    const [key] = checker.typesAt([name.expression]);
    const literal = checker.literalOf(key!);
    if (literal !== undefined) return properties.get(literal);
    return [...properties.values()].find((symbol) =>
      checker.declarationsOf(symbol).some((declaration) => {
        const other = nameNodeOf(declaration);
        return (
          syntax.is(other, "ComputedPropertyName") && checker.typesAt([other.expression])[0] === key
        );
      }),
    );
  };
}

/** The declaration that gives the overridden property its behaviour, past those that only give a type. */
export function overriddenDeclaration(
  context: Context,
  member: Node,
  base: ts.ExpressionWithTypeArguments,
): Node | undefined {
  const { syntax, checker } = context;
  const seen = new Set<Node>();
  for (let clause: typeof base | undefined = base; clause && !seen.has(clause);) {
    seen.add(clause);
    const [type] = checker.typesAt([isStatic(syntax, member) ? clause.expression : clause]);
    const symbol = overriddenIn(context, type!)(member);
    const declaration: Node | undefined = symbol && checker.declarationsOf(symbol)[0];
    if (
      !declaration ||
      !isTypeOnly(context, declaration) ||
      !syntax.is(declaration.parent, ...CLASSES)
    ) {
      return declaration;
    }
    clause = heritageOf(syntax, declaration.parent, "ExtendsKeyword")[0];
  }
  return undefined;
}

function isTypeOnly({ syntax }: Context, member: Node): boolean {
  return hasModifier(syntax, member, "AbstractKeyword", "DeclareKeyword");
}

function checkField(context: Context, field: Node, base: ts.ExpressionWithTypeArguments): void {
  const { syntax, tagIndex, settings, report } = context;
  const isData = (node: Node): boolean =>
    // In JavaScript, `this.x = …` declares a field.
    (isField(context, node) || syntax.is(node, "BinaryExpression")) &&
    !tagIndex.tagOf(node) &&
    !hasModifier(syntax, node, "AccessorKeyword");
  const inherited = isTypeOnly(context, field)
    ? undefined
    : overriddenDeclaration(context, field, base);
  if (!inherited) return;
  const name = nameNodeOf(field)!;
  if (tagIndex.tagOf(field)) {
    if (isData(inherited) && !isStatic(syntax, field)) {
      report(name, "hiddenByBase", labelOf(syntax, field));
    }
  } else if (isData(field) && tagIndex.tagOf(inherited) && !settings.useDefineForClassFields) {
    report(name, "assignedOverride", labelOf(syntax, field));
  }
}

function checkMethods(
  context: Context,
  methods: readonly Node[],
  parent: Type,
  parentName: string,
): void {
  const { syntax, checker, tagIndex, signatures, report } = context;
  if (!methods.length) return;
  const overridden = overriddenIn(context, parent);
  for (const method of methods) {
    const symbol = overridden(method);
    const own = patternOf(syntax, tagIndex, method);
    if (!symbol) continue;
    const type = checker.typeOf(symbol);
    if (!defersAny(own) && !signatures.of([type], "call")[0]!.pattern) continue;
    const inherited = checker
      .signaturesOf([type], "call")
      .flat(2)
      .map((signature) => checker.declarationOf(signature));
    const patterns = inherited.flatMap((declaration) =>
      declaration ? [patternOf(syntax, tagIndex, declaration)] : [],
    );
    // The user cannot tag a dependency's method. Calls through its type pass values, as they may.
    const isOutOfReach =
      !patterns.some((pattern) => defersAny(pattern)) &&
      inherited.every((declaration) => !declaration || context.isForeign(declaration));
    if (patterns.length && !isOutOfReach && !patterns.some((pattern) => agree(own, pattern))) {
      const tags = inherited.length === 1 ? tagListOf(syntax, tagIndex, inherited[0]!) : "";
      report(nameNodeOf(method)!, "overrideMismatch", labelOf(syntax, method), parentName, tags);
    }
  }
}

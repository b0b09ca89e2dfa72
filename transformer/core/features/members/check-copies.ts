/** A tagged field is a getter of the prototype, which a copy of the instance leaves behind. */
import type ts from "typescript";
import { isDeclarationName } from "../../files.js";
import { isLostInCopies } from "../../prefilter/tagged-symbols.js";
import {
  CLASSES,
  dottedName,
  isAssignmentTarget,
  labelOf,
  nameNodeOf,
  operatorOf,
  staticName,
  unwrap,
} from "../../typescript/tree.js";
import type { Node, Type } from "../../typescript/types.js";
import type { Context } from "../context.js";
import { typesOfPatterns } from "../exports/find-destructuring.js";

export function checkCopies(context: Context): void {
  const { syntax, checker, tagIndex, nodeIndex, visibility, report } = context;
  const { is } = syntax;
  if (!tagIndex.propertyNames.size || !visibility.copies) return;
  const lost = new Map<Type, string[]>();
  const check = (
    where: Node,
    type: Type | undefined,
    taken: readonly (string | undefined)[],
  ): void => {
    if (!type) return;
    if (!lost.has(type)) {
      lost.set(type, prototypeFields(context, type));
    }
    const name = lost.get(type)!.find((field) => !taken.includes(field));
    if (name !== undefined) report(where, "spreadInstance", name);
  };

  const spreads = nodeIndex.spreads.filter(
    ({ parent, expression }) =>
      !isAssignmentTarget(syntax, parent) && !isLiteral(context, expression),
  );
  checker
    .typesAt(spreads.map(({ expression }) => expression))
    .forEach((type, index) => check(spreads[index]!, type, namesAfter(context, spreads[index]!)));

  const patterns = nodeIndex.objects.filter((pattern) => {
    const last = syntax.childrenOf(pattern).at(-1);
    return is(last, "BindingElement")
      ? last.dotDotDotToken
      : is(last, "SpreadAssignment") && isAssignmentTarget(syntax, pattern);
  });
  typesOfPatterns(context, patterns).forEach((type, index) => {
    const elements = syntax.childrenOf(patterns[index]!);
    const rest = elements.pop()!;
    check(
      rest,
      type,
      elements.map((element) =>
        staticName(syntax, (element as ts.BindingElement).propertyName ?? nameNodeOf(element)),
      ),
    );
  });
}

/** `...(on ? { a } : {})` and the like, which need no types. */
function isLiteral(context: Context, expression: Node): boolean {
  const { syntax } = context;
  const node = unwrap(syntax, expression);
  if (syntax.is(node, "ConditionalExpression")) {
    return isLiteral(context, node.whenTrue) && isLiteral(context, node.whenFalse);
  }
  return operatorOf(syntax, node) === "AmpersandAmpersandToken"
    ? isLiteral(context, (node as ts.BinaryExpression).right)
    : syntax.is(node, "ObjectLiteralExpression");
}

/** The properties that a literal or an element sets after a spread, whatever that gave. */
function namesAfter({ syntax }: Context, spread: Node): string[] {
  return syntax
    .childrenOf(spread.parent)
    .filter(({ pos }) => pos > spread.pos)
    .map((property) => labelOf(syntax, property));
}

/** The properties that a copy's type would keep, though they are getters that a copy leaves behind. */
export function prototypeFields({ syntax, checker, tagIndex }: Context, type: Type): string[] {
  const properties = checker.alternativesOf(type).flatMap(checker.propertiesOf);
  return properties.flatMap((property) => {
    const declaration = tagIndex.find(property)?.declaration;
    const isField = isLostInCopies(syntax, declaration);
    // `Partial<C>` makes no claim that the property is there.
    return isField && !checker.isOptional(property) ? [labelOf(syntax, declaration!)] : [];
  });
}

/** The dotted name of a callee, unless the file declares its first part. */
export function builtInName(
  { syntax, variables }: Context,
  call: ts.CallExpression,
): string | undefined {
  const name = dottedName(syntax, call.expression);
  return name && !variables.lookUp(call, name.split(".")[0]!)
    ? name.replace(/^(?:globalThis|window|self)\./, "")
    : undefined;
}

/** Other files are not worth fetching. */
const OWN_SOURCES = { has: (key: string): boolean => !isDeclarationName(key) };

/** A generic type can unfold without end. */
const MOST_TYPES = 200;

/** The object types in a value: its own, those of its elements and data properties, and so on, as far as `isEntered`. */
export function typesWithin(
  context: Context,
  whole: Type,
  isEntered: (type: Type) => boolean = () => true,
): Type[] {
  const { checker } = context;
  const [pending, found] = [new Set([whole]), new Set<Type>()];
  for (const type of pending) {
    for (const member of found.size < MOST_TYPES ? checker.alternativesOf(type) : []) {
      if (found.has(member) || /primitive|nullish/.test(checker.classOf(member))) continue;
      if (!isEntered(member) || checker.signaturesOf([member], "call").flat(2).length) continue;
      found.add(member);
      for (const part of partsOf(context, member)) pending.add(part);
    }
  }
  return [...found];
}

function partsOf({ syntax, checker }: Context, type: Type): readonly Type[] {
  const elements = checker.partsOf(type, "typeArguments");
  if (elements.length && checker.propertyOf(type, "forEach")) return elements;
  // A class keeps its getters on its prototype, and nothing outside it reaches a `#private` field.
  const isOwn = (node: Node): boolean =>
    !syntax.is(nameNodeOf(node), "PrivateIdentifier") &&
    !(syntax.is(node, "GetAccessor", "MethodDeclaration") && syntax.is(node.parent, ...CLASSES));
  const own = checker
    .propertiesOf(type)
    .filter((one) => checker.declarationsOf(one, OWN_SOURCES).every(isOwn));
  return [...own.map(checker.typeOf), ...checker.partsOf(type, "indexes")];
}

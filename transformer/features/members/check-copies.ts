/** A tagged field is a getter of the prototype, which a copy of the instance leaves behind. */
import type ts from "typescript";
import {
  isAssignmentTarget,
  labelOf,
  nameNodeOf,
  operatorOf,
  staticName,
  unwrap,
} from "../../compiler/tree.js";
import type { Node, Type } from "../../compiler/types.js";
import { isLostInCopies } from "../../prefilter/tagged-symbols.js";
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

/** Tagged properties may not be assigned or deleted. */
import type ts from "typescript";
import { mentionsOf } from "../../prefilter/name-search.js";
import { COMPUTED, type Tagged } from "../../tags/tag-index.js";
import { type AccessNode, isModified, labelOf, nameNodeOf, unwrap } from "../../typescript/tree.js";
import type { Node, Type } from "../../typescript/types.js";
import type { Context } from "../context.js";
import { accessedName, findUses } from "../reads/find.js";

/** The tagged property that an access reaches. That of a mapped or spread copy is only `copied`. */
export function taggedProperty(
  context: Context,
  access: AccessNode,
): (Tagged & { copied: boolean }) | undefined {
  const { syntax, checker, tagIndex } = context;
  const [written, key] = accessedName(context, access) ?? [];
  if (written !== undefined && !tagIndex.propertyNames.has(written)) return undefined;
  const [receiver, keyType] = checker.typesAt([
    access.expression,
    ...(key ? [] : [(access as ts.ElementAccessExpression).argumentExpression]),
  ]);
  const alternatives = checker.alternativesOf(receiver!);
  const candidates = key
    ? checker.symbolsAt([key]).map(tagIndex.find)
    : alternatives.flatMap((type) => byKeyType(context, type, keyType!));
  const tagged = candidates.find(
    (found) => found && !syntax.is(found.declaration, "VariableDeclaration", "BindingElement"),
  );
  return (
    tagged && { ...tagged, copied: alternatives.some((type) => isCopied(context, type, tagged)) }
  );
}

/** A type made by mapping, spreading or rest-destructuring keeps the declarations of plain copies. */
export function isCopied(
  { syntax, checker }: Pick<Context, "syntax" | "checker">,
  type: Type,
  { declaration }: Tagged,
): boolean {
  const origin = checker.originOf(type);
  return (
    checker.isMapped(type) ||
    (syntax.is(origin, "ObjectLiteralExpression", "BindingElement") &&
      origin !== declaration.parent)
  );
}

function byKeyType(
  { syntax, checker, tagIndex }: Context,
  receiver: Type,
  key: Type,
): (Tagged | undefined)[] {
  const name = checker.literalOf(key);
  if (name !== undefined) return [tagIndex.find(checker.propertyOf(receiver, name))];
  if (!tagIndex.propertyNames.has(COMPUTED)) return [];
  return checker
    .propertiesOf(receiver)
    .map(tagIndex.find)
    .filter((tagged) => {
      const computed = tagged && nameNodeOf(tagged.declaration);
      return (
        syntax.is(computed, "ComputedPropertyName") &&
        checker.typesAt([computed.expression])[0] === key
      );
    });
}

export function checkWrites(context: Context): void {
  const uses = context.once(findUses);
  const { syntax, tagIndex, nodeIndex, visibility, file, report } = context;
  // Asking for the type of every `a[i] = …` would cost too much. A write that this misses throws at run time.
  let spellsKey: boolean | undefined;
  const mayBeTaggedKey = (): boolean =>
    (spellsKey ??=
      tagIndex.hasComputedProperties ||
      mentionsOf(syntax, file, [...tagIndex.propertyNames]).some(
        (node) => !syntax.is(node, "Identifier", "PrivateIdentifier"),
      ));
  const refuse = (node: Node, { declaration, tag }: Tagged): void =>
    report(node, "assignment", labelOf(syntax, declaration), `@${tag.kind}`);

  for (const use of uses.values()) if (isModified(syntax, use.node)) refuse(use.node, use);
  if (!tagIndex.propertyNames.size && !uses.size) return;
  for (const access of nodeIndex.accesses) {
    if (uses.has(access) || !isModified(syntax, access)) continue;
    const receiver = uses.get(unwrap(syntax, access.expression));
    if (syntax.is(receiver?.local, "Parameter") && receiver.local.dotDotDotToken) {
      refuse(access, receiver);
    }
    const isInDoubt = visibility.properties && (accessedName(context, access) || mayBeTaggedKey());
    const tagged =
      isInDoubt && tagIndex.propertyNames.size ? taggedProperty(context, access) : undefined;
    if (tagged && !tagged.copied) refuse(access, tagged);
  }
}

/** Whether a tag would do just what a hand-written cache does. */
import type ts from "typescript";
import { mentionsOf } from "../../../core/prefilter/name-search.js";
import {
  CLASSES,
  contains,
  findAncestor,
  FUNCTIONS,
  hasModifier,
  isAssignmentTarget,
  isDecorated,
  isReference,
  labelOf,
  unwrap,
  walk,
} from "../../../core/typescript/tree.js";
import type { Compiler, Node, SourceFile, Type } from "../../../core/typescript/types.js";
import { type Cache, declarationOf, type Holder } from "./shapes.js";

export type Store = ts.PropertyDeclaration | ts.VariableDeclaration;

const OBJECTS = [
  "NewExpression",
  "ObjectLiteralExpression",
  "ArrayLiteralExpression",
  "RegularExpressionLiteral",
] as const;

/** The declaration that keeps the value, if it starts empty and nothing else can see it. */
export function storeOf(
  compiler: Compiler,
  file: SourceFile,
  holder: Holder,
  { place, value, missesOn }: Cache,
): Store | undefined {
  const { syntax, checker } = compiler;
  const { is } = syntax;
  const isInClass = is(holder.parent, ...CLASSES);
  const isOnThis = is(place, "PropertyAccessExpression") && is(place.expression, "ThisKeyword");
  if (isInClass ? !isOnThis : !is(place, "Identifier")) return undefined;
  const name = isOnThis ? place.name : (place as ts.Identifier);
  const [symbol] = checker.symbolsAt([name]);
  const [store, other] = symbol ? checker.declarationsOf(symbol) : [];
  if (
    other ||
    !is(store, "PropertyDeclaration", "VariableDeclaration") ||
    !is(store.name, "Identifier", "PrivateIdentifier")
  ) {
    return undefined;
  }
  // A literal's getter must see the names that its store does.
  const scope = is(holder.parent, "ObjectLiteralExpression")
    ? findAncestor(holder.parent, (node) =>
        is(
          node,
          "Block",
          "SourceFile",
          "ModuleBlock",
          "CaseBlock",
          "ForStatement",
          "ForInStatement",
          "ForOfStatement",
          ...FUNCTIONS,
          ...CLASSES,
        ),
      )
    : declarationOf(syntax, holder)!.parent;
  const isHidden = is(store, "PropertyDeclaration")
    ? store.parent === holder.parent &&
      (is(store.name, "PrivateIdentifier") || hasModifier(syntax, store, "PrivateKeyword")) &&
      !isDecorated(syntax, store) &&
      !hasModifier(syntax, store, "DeclareKeyword")
    : is(store.parent, "VariableDeclarationList") &&
      store.parent.declarations.length === 1 &&
      is(store.parent.parent, "VariableStatement") &&
      !store.parent.parent.modifiers?.length &&
      store.parent.parent.parent === scope &&
      (scope !== file || compiler.isModule(file));
  const empty = store.initializer ? syntax.textOf(store.initializer) : "undefined";
  const startsEmpty =
    /^(?:undefined|null)$/.test(empty) && [empty, "falsy", "nullish"].includes(missesOn);

  // By name, so that `other["x"]` and `export { x }` count too.
  const isStray = (mention: Node): boolean =>
    mention !== store.name && (!contains(holder.body, mention) || contains(value, mention));
  const mayMeanIt = (mention: Node): boolean =>
    isInClass ||
    is(mention.parent, "ExportSpecifier") ||
    (is(mention, "Identifier") && isReference(syntax, mention));
  const mentions = mentionsOf(syntax, file, [name.text]).filter(isStray).filter(mayMeanIt);
  const isShared = mentions.some(
    (mention, at) =>
      !is(mention, "Identifier", "PrivateIdentifier") ||
      is(mention.parent, "ExportSpecifier", "BindingElement") ||
      [symbol, undefined].includes(checker.symbolsAt(mentions)[at]),
  );
  // What the call was given, which the kept result could not follow.
  let readsCall = false;
  walk(syntax, value, (node) => {
    readsCall ||=
      (!isInClass && is(node, "ThisKeyword", "SuperKeyword")) ||
      (is(node, "MetaProperty") && node.name.text === "target") ||
      (is(node, "Identifier") && /^(?:arguments|eval)$/.test(node.text));
  });
  const isReplaced =
    !is(holder, "GetAccessor") &&
    mentionsOf(syntax, file, [labelOf(syntax, holder)]).some((one) =>
      isAssignmentTarget(syntax, one),
    );
  return isHidden && startsEmpty && !isShared && !readsCall && !isReplaced ? store : undefined;
}

/** Whether the hand-written cache, like a tag, keeps every value that it could get. */
export function isAlwaysKept(
  { syntax, checker }: Compiler,
  { value, missesOn }: Cache,
  store: Store,
): boolean {
  if (syntax.is(unwrap(syntax, value), ...OBJECTS)) return true;
  // These have a type that the value need not keep to.
  if (
    syntax.is(
      value,
      "AsExpression",
      "TypeAssertionExpression",
      "NonNullExpression",
      "ElementAccessExpression",
    )
  ) {
    return false;
  }
  const [type, stored] = checker.typesAt([value, store.name]);
  // Without strictNullChecks, no type has `undefined` in it.
  if (!checker.alternativesOf(stored!).some((one) => checker.classOf(one) === "nullish")) {
    return false;
  }
  // A string fits `{}` and `{ length: number }`.
  const isObject = (one: Type): boolean =>
    checker.classOf(one) === "object" &&
    (checker.signaturesOf([one], "call").flat(2).length > 0 ||
      checker
        .propertiesOf(one)
        .some(
          (property) =>
            !checker.isOptional(property) &&
            !["", 0, false].some((it) => checker.nameOf(property) in Object(it)) &&
            !checker.nameOf(property).startsWith("__@"),
        ));
  return checker
    .alternativesOf(type!)
    .every((one) =>
      missesOn === "falsy" ? isObject(one) : /^(?:object|primitive)$/.test(checker.classOf(one)),
    );
}

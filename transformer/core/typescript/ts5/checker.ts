/** The checker of TypeScript 5 and 6, behind our interface. */
import type ts from "typescript";
import { classOf } from "../type-flags.js";
import type { Checker, CheckerOver, FileFilter } from "../types.js";
import { pathOf, type TypeScript } from "./internals.js";

export function createChecker(ts: TypeScript, checker: ts.TypeChecker): Checker {
  const resolve = (symbol: ts.Symbol): ts.Symbol =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const isWithin = (node: ts.Node, within: FileFilter | undefined): boolean =>
    within?.has(pathOf(node.getSourceFile())) ?? true;
  const objectFlags = (type: ts.Type): number =>
    type.flags & ts.TypeFlags.Object ? (type as ts.ObjectType).objectFlags : 0;

  const isModule = (symbol: ts.Symbol | undefined): boolean =>
    (symbol?.declarations ?? []).some(
      (node) =>
        ts.isSourceFile(node) || (ts.isModuleDeclaration(node) && ts.isStringLiteral(node.name)),
    );

  function alternativesOf(type: ts.Type): readonly ts.Type[] {
    const bound = checker.getBaseConstraintOfType(type) ?? type;
    return bound.isUnion() ? bound.types : [bound];
  }

  const own: CheckerOver<ts.Type, ts.Symbol, ts.Signature> = {
    symbolsAt: (names) =>
      names.map((name) => {
        const symbol =
          ts.isShorthandPropertyAssignment(name.parent) && name.parent.name === name
            ? checker.getShorthandAssignmentValueSymbol(name.parent)
            : checker.getSymbolAtLocation(name);
        return symbol && resolve(checker.getExportSymbolOfSymbol(symbol));
      }),
    typesAt: (nodes) => nodes.map((node) => checker.getTypeAtLocation(node)),
    signaturesOf: (types, kind) =>
      types.map((type) =>
        alternativesOf(type).map((member) =>
          kind === "call" ? member.getCallSignatures() : member.getConstructSignatures(),
        ),
      ),
    alternativesOf,
    resolvedSignature: (call) => checker.getResolvedSignature(call as ts.CallLikeExpression),
    declarationsOf: (symbol, within) =>
      symbol.declarations?.filter((node) => isWithin(node, within)) ?? [],
    declarationOf: ({ declaration }, within) =>
      declaration && isWithin(declaration, within) ? declaration : undefined,
    propertyOf: (type, name) => checker.getPropertyOfType(type, name),
    propertiesOf: (type) => checker.getPropertiesOfType(type),
    nameOf: (symbol) => symbol.name,
    isModule,
    isOptional: (property) => (property.flags & ts.SymbolFlags.Optional) !== 0,
    typeOf: (symbol) => checker.getTypeOfSymbol(symbol),
    literalOf: (type) =>
      type.isStringLiteral() || type.isNumberLiteral() ? `${type.value}` : undefined,
    isMapped: (type) => (objectFlags(type) & ts.ObjectFlags.Mapped) !== 0,
    originOf: (type) =>
      objectFlags(type) & ts.ObjectFlags.Anonymous
        ? type.getSymbol()?.declarations?.[0]
        : undefined,
    exportsOf(type) {
      if (!isModule(type.getSymbol())) return undefined;
      return new Map(
        checker.getPropertiesOfType(type).map((symbol) => [symbol.name, resolve(symbol)]),
      );
    },
    contextualTypesAt: (nodes) =>
      nodes.map((node) => checker.getContextualType(node as ts.Expression)),
    isTop: (type) => (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0,
    classOf: (type) => classOf(type.flags, ts.TypeFlags),
    isBoolean: (type) => (type.flags & ts.TypeFlags.BooleanLike) !== 0,
    constantValueOf: (member) => checker.getConstantValue(member as ts.EnumMember),
    typeOfPattern: (pattern) => checker.getTypeOfAssignmentPattern(pattern as ts.AssignmentPattern),
    partsOf(type, part) {
      if (part === "members") return type.isUnionOrIntersection() ? type.types : [type];
      if (part === "aliasArguments") return type.aliasTypeArguments ?? [];
      if (part === "indexes") return checker.getIndexInfosOfType(type).map((info) => info.type);
      const isReference = objectFlags(type) & ts.ObjectFlags.Reference;
      return isReference ? checker.getTypeArguments(type as ts.TypeReference) : [];
    },
    parameterTypesOf: (signature) =>
      signature.parameters.map((symbol) => checker.getTypeOfSymbol(symbol)),
    returnTypeOf: (signature) => signature.getReturnType(),
  };
  return own as unknown as Checker;
}

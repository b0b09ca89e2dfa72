/** The checker of TypeScript 7, behind our interface. Queries are batched. */
import { cached } from "../../collections.js";
import type { Syntax } from "../syntax.js";
import { classOf } from "../type-flags.js";
import type { Checker, CheckerOver, FileFilter, Node } from "../types.js";
import type { Native, Sync } from "./api.js";
import { batch as batchOn, type Query } from "./batch.js";

type RemoteNode = Parameters<Sync.Checker["getResolvedSignature"]>[0];

/** Several rules ask about the same nodes, and each round trip costs more than the answer. */
function remembering<Subject, Answer>(
  ask: (subjects: readonly Subject[]) => readonly Answer[],
): (subjects: readonly Subject[]) => Answer[] {
  const known = new Map<Subject, Answer>();
  return (subjects) => {
    const open = [...new Set(subjects.filter((subject) => !known.has(subject)))];
    if (open.length) ask(open).forEach((answer, index) => known.set(open[index]!, answer));
    return subjects.map((subject) => known.get(subject)!);
  };
}

/** The same for a question about one thing. Many files ask about the same types. */
function memoized<Subject, Key extends string, Answer>(
  ask: (subject: Subject, key: Key) => Answer,
): (subject: Subject, key: Key) => Answer {
  const known = new Map<Key, Map<Subject, Answer>>();
  return (subject, key) =>
    cached(
      cached(known, key, () => new Map<Subject, Answer>()),
      subject,
      () => ask(subject, key),
    );
}

export function createChecker(
  { sync }: Native,
  api: Sync.API,
  project: Sync.Project,
  { is }: Syntax,
): Checker {
  const { checker } = project;
  const { ObjectFlags, SignatureKind, SymbolFlags, TypeFlags } = sync;
  const remote = (node: Node): RemoteNode => node as unknown as RemoteNode;
  const open = (handle: Sync.NodeHandle | undefined, within?: FileFilter): Node | undefined =>
    handle && (within?.has(handle.path) ?? true)
      ? (handle.resolve(project) as unknown as Node)
      : undefined;
  const objectFlags = (type: Sync.Type): number => (type.isObjectType() ? type.objectFlags : 0);

  /** A module's symbol is named by its quoted path, unlike a namespace's. */
  const isModule = (symbol: Sync.Symbol): boolean =>
    (symbol.flags & SymbolFlags.ValueModule) !== 0 && symbol.name.startsWith('"');

  const batch = <Item, Result>(
    items: readonly Item[],
    query: (item: Item) => Query<Result>,
  ): Result[] => batchOn(api, items, query);

  const targets = new Map<Sync.Symbol, Sync.Symbol>();
  function resolveAll(symbols: readonly (Sync.Symbol | undefined)[]): (Sync.Symbol | undefined)[] {
    const aliases = [...new Set(symbols)].filter(
      (symbol): symbol is Sync.Symbol =>
        !!symbol && !!(symbol.flags & SymbolFlags.Alias) && !targets.has(symbol),
    );
    batch(aliases, (alias) => checker.getAliasedSymbol.gen(alias)).forEach((target, index) =>
      targets.set(aliases[index]!, target),
    );
    return symbols.map((symbol) => symbol && (targets.get(symbol) ?? symbol));
  }

  function* alternativesOf(type: Sync.Type): Query<readonly Sync.Type[]> {
    const generic = type.flags & (TypeFlags.Instantiable | TypeFlags.UnionOrIntersection);
    const bound = generic ? ((yield* checker.getBaseConstraintOfType.gen(type)) ?? type) : type;
    return bound.isUnionType() ? yield* bound.getTypes.gen() : [bound];
  }

  const alternativesOfAll = remembering((types: readonly Sync.Type[]) =>
    batch(types, alternativesOf),
  );

  function signaturesOf(
    types: readonly Sync.Type[],
    kind: Sync.SignatureKind,
  ): (readonly Sync.Signature[])[][] {
    const alternatives = alternativesOfAll(types);
    const callable = [...new Set(alternatives.flat())].filter(
      ({ flags }) => flags & (TypeFlags.Object | TypeFlags.Intersection),
    );
    const found = batch(callable, (type) => checker.getSignaturesOfType.gen(type, kind));
    const byType = new Map(callable.map((type, index) => [type, found[index]!]));
    return alternatives.map((members) => members.map((type) => byType.get(type) ?? []));
  }

  const typesOf = remembering((symbols: readonly Sync.Symbol[]) =>
    checker.getTypeOfSymbol(symbols),
  );
  const signaturesByKind = {
    call: remembering((types: readonly Sync.Type[]) => signaturesOf(types, SignatureKind.Call)),
    construct: remembering((types: readonly Sync.Type[]) =>
      signaturesOf(types, SignatureKind.Construct),
    ),
  };

  const own: CheckerOver<Sync.Type, Sync.Symbol, Sync.Signature> = {
    symbolsAt: remembering((names) => {
      const symbols = checker.getSymbolAtLocation(names.map(remote));
      const shorthands = [...names.entries()].filter(
        ([, name]) => is(name.parent, "ShorthandPropertyAssignment") && name.parent.name === name,
      );
      batch(shorthands, ([, name]) =>
        checker.getShorthandAssignmentValueSymbol.gen(remote(name.parent)),
      ).forEach((symbol, index) => (symbols[shorthands[index]![0]] = symbol));
      return resolveAll(symbols);
    }),
    typesAt: remembering((nodes) => checker.getTypeAtLocation(nodes.map(remote))),
    signaturesOf: (types, kind) => signaturesByKind[kind](types),
    alternativesOf: (type) => alternativesOfAll([type])[0]!,
    resolvedSignature: (call) => checker.getResolvedSignature(remote(call)),
    declarationsOf: (symbol, within) =>
      symbol.declarations.flatMap((handle) => open(handle, within) ?? []),
    declarationOf: (signature, within) => open(signature.declaration, within),
    propertyOf: memoized((type, name) => checker.getPropertyOfType(type, name)),
    propertiesOf: (type) => checker.getPropertiesOfType(type),
    nameOf: (symbol) => symbol.name,
    isModule,
    isOptional: (property) => (property.flags & SymbolFlags.Optional) !== 0,
    typeOf: (symbol) => typesOf([symbol])[0]!,
    literalOf: (type) =>
      type.isStringLiteralType() || type.isNumberLiteralType() ? `${type.value}` : undefined,
    isMapped: (type) => (objectFlags(type) & ObjectFlags.Mapped) !== 0,
    originOf: (type) =>
      objectFlags(type) & ObjectFlags.Anonymous
        ? open(type.getSymbol()?.declarations[0])
        : undefined,
    exportsOf(type) {
      const symbol = objectFlags(type) & ObjectFlags.Anonymous ? type.getSymbol() : undefined;
      if (!symbol || !isModule(symbol)) return undefined;
      const properties = checker.getPropertiesOfType(type);
      return new Map(
        resolveAll(properties).map((target, index) => [properties[index]!.name, target!]),
      );
    },
    contextualTypesAt: (nodes) =>
      batch(nodes, (node) => checker.getContextualType.gen(node as never)),
    isTop: (type) => (type.flags & (TypeFlags.Any | TypeFlags.Unknown)) !== 0,
    classOf: (type) => classOf(type.flags, TypeFlags),
    isBoolean: (type) => (type.flags & TypeFlags.BooleanLike) !== 0,
    constantValueOf: (member) => checker.getConstantValue(remote(member)),
    typeOfPattern: (pattern) => checker.getTypeOfAssignmentPattern(pattern as never),
    partsOf: memoized((type, part) => {
      if (part === "members") {
        return type.isUnionType() || type.isIntersectionType() ? type.getTypes() : [type];
      }
      if (part === "aliasArguments") return type.getAliasTypeArguments();
      if (part === "indexes") {
        return checker.getIndexInfosOfType(type).map((info) => info.valueType);
      }
      return type.isTypeReference() ? checker.getTypeArguments(type) : [];
    }),
    parameterTypesOf: (signature) => checker.getTypeOfSymbol(signature.getParameters()),
    returnTypeOf: (signature) => signature.getReturnType(),
  };
  return own as unknown as Checker;
}

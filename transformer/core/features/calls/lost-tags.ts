/** Gives a callee back the tags that it lost when TypeScript reduced a union to one of its members, or typed a `bind`. */
import type ts from "typescript";
import { cached } from "../../collections.js";
import { mergedOf } from "../../tags/merged-notes.js";
import { defersAny, fixedCount, merge, type Pattern } from "../../tags/patterns.js";
import { nameNodeOf } from "../../typescript/tree.js";
import type { Node, SignatureKind, Type } from "../../typescript/types.js";
import type { Context } from "../context.js";
import { functionMethod, isBind } from "./function-methods.js";
import { type Origin, Origins, type Path, RESULT, sourcesOf } from "./origins.js";

/** The types that were merged at one place, as far as they hold the callee. */
interface Union {
  readonly pattern: Pattern;
  readonly members: readonly Type[];
}

/** A function at the end of a path from an expression or a declaration, and the types that it has. */
export interface Subject {
  readonly node: Node;
  readonly path: Path;
  readonly types: readonly Type[];
}

/** For each subject, the pattern that its type has lost. `binds` are the calls that are being looked at already. */
export function findLostTags(
  context: Context,
  subjects: readonly Subject[],
  kind: SignatureKind,
  binds: ReadonlySet<Node> = new Set(),
): Pattern[] {
  const { checker } = context;
  const origins = new Origins(context);
  const roots = origins.trace(subjects);
  const unions = new Map([
    ...typeUnions(context, origins.all, kind),
    ...notedUnions(context, origins.all),
    ...boundFunctions(context, origins.all, kind, binds),
  ]);
  if (![...unions.values()].some(({ pattern }) => pattern)) return [];

  const declarationsOf = (members: readonly Type[]): Node[] =>
    checker
      .signaturesOf(members, kind)
      .flat(2)
      .flatMap((signature) => checker.declarationOf(signature) ?? []);
  return roots.map((root, index) => {
    const open = new Set(sourcesOf(root).flatMap((origin) => unions.get(origin) ?? []));
    if (![...open].some(({ pattern }) => pattern)) return "";
    // A union counts only if the callee's signature is one of its own, or of a union that counts.
    const survivors = new Set(declarationsOf(subjects[index]!.types));
    // Without `strictBindCallApply`, a bound function is `any`.
    let found = subjects[index]!.types.some(checker.isTop)
      ? [...open]
          .filter(({ members }) => members.some(checker.isTop))
          .reduce((all, { pattern }) => merge(all, pattern), "")
      : "";
    for (const survivor of survivors) {
      for (const union of open) {
        const declarations = declarationsOf(union.members);
        if (!declarations.includes(survivor)) continue;
        open.delete(union);
        found = merge(found, union.pattern);
        for (const declaration of declarations) survivors.add(declaration);
      }
    }
    return found;
  });
}

function typeUnions(
  context: Context,
  all: readonly Origin[],
  kind: SignatureKind,
): Map<Origin, Union> {
  const { syntax, checker, signatures } = context;
  const subjectOf = (node: Node): Node => {
    // A pattern's own type has its defaults in it, so the value that it takes apart is asked.
    if (syntax.is(node, "VariableDeclaration")) return node.initializer ?? node.name;
    const isMember = syntax.is(node.parent, "ObjectLiteralExpression");
    return (isMember && nameNodeOf(node)) || node;
  };
  const rivals = [...new Set(all.flatMap((origin) => origin.rivals))];
  const typeOf = new Map(
    checker
      .typesAt(rivals.map(({ node }) => subjectOf(node)))
      .map((type, at) => [rivals[at]!, type]),
  );
  const cache = new Map<Type, Map<string, Type[]>>();
  const membersOf = (rival: Origin): Type[] => {
    const type = typeOf.get(rival)!;
    const byPath = cached(cache, type, () => new Map<string, Type[]>());
    return cached(byPath, rival.path.join("\0"), () => follow(context, [type], rival.path));
  };
  // Nothing is lost where one type meets only itself, or what can hold no function.
  const merging = all.filter((origin) => {
    const [first, ...others] = origin.rivals.filter((one) =>
      mayHoldFunction(context, typeOf.get(one)!),
    );
    return others.some((one) => typeOf.get(one) !== typeOf.get(first!) || one.path !== first!.path);
  });
  const members = merging.map((origin) => [...new Set(origin.rivals.flatMap(membersOf))]);
  signatures.of(members.flat(), kind);
  return new Map(
    merging.map((origin, at) => {
      const patterns = signatures.of(members[at]!, kind).map(({ pattern }) => pattern);
      return [origin, { members: members[at]!, pattern: patterns.reduce(merge, "") }];
    }),
  );
}

function mayHoldFunction({ checker }: Context, type: Type): boolean {
  return !["primitive", "nullish"].includes(checker.classOf(type));
}

/** The result of `f.bind(self, …)` defers what `f` does, after the arguments that it was given. */
function boundFunctions(
  context: Context,
  all: readonly Origin[],
  kind: SignatureKind,
  above: ReadonlySet<Node>,
): [Origin, Union][] {
  const { syntax, checker, signatures } = context;
  const origins = all.filter(
    ({ node, path }) => !path.length && isBind(syntax, node) && !above.has(node),
  );
  if (!origins.length) return [];
  const calls = origins.map(({ node }) => node as ts.CallExpression);
  const targets = calls.map((call) => functionMethod(syntax, call)!.target);
  const [results, types] = [checker.typesAt(calls), checker.typesAt(targets)];
  return signatures.of(types, kind).map(({ pattern }, index) => {
    const subject = { node: targets[index]!, path: [], types: [types[index]!] };
    const [lost = ""] = findLostTags(context, [subject], kind, new Set([...above, calls[index]!]));
    const whole = merge(pattern, lost);
    const left = whole.slice(
      Math.min(Math.max(0, calls[index]!.arguments.length - 1), fixedCount(whole)),
    );
    return [origins[index]!, { pattern: defersAny(left) ? left : "", members: [results[index]!] }];
  });
}

/** The unions of another project, as the notes in its declaration files describe them. */
function notedUnions(context: Context, all: readonly Origin[]): [Origin, Union][] {
  const { syntax, checker, tagIndex } = context;
  return (tagIndex.merged.size ? all : []).flatMap((origin): [Origin, Union][] => {
    const { node, path } = origin;
    const pattern = mergedOf(syntax, node)
      .filter(([, ...steps]) => steps.join("\0") === path.join("\0"))
      .reduce((found, [noted]) => merge(found, noted), "");
    if (!pattern) return [];
    const [type] = checker.typesAt([nameNodeOf(node) ?? node]);
    return [[origin, { pattern, members: follow(context, [type!], path) }]];
  });
}

/** The types at the end of a path. At each step, the elements of an array or the like count too. */
export function follow(context: Context, starts: readonly Type[], path: Path): Type[] {
  const { checker } = context;
  const isOfUse = (type: Type): boolean => mayHoldFunction(context, type);
  const withElements = (types: readonly Type[]): Type[] => {
    const members = types.filter(isOfUse).flatMap(checker.alternativesOf).filter(isOfUse);
    const elements = members.flatMap((type) => checker.partsOf(type, "typeArguments"));
    return [...new Set([...members, ...elements.filter(isOfUse)])];
  };
  return path.reduce(
    (types, step) =>
      withElements(
        step === RESULT
          ? checker.signaturesOf(types, "call").flat(2).map(checker.returnTypeOf)
          : types.flatMap((type) => checker.propertyOf(type, step) ?? []).map(checker.typeOf),
      ),
    withElements(starts),
  );
}

/**
 * Declares the helper of a direct call, which tests that the callee takes bare thunks. If it does not,
 * an adapter gives it boxes or values.
 *
 *     function debug$call(receiver, a) {
 *       const callee = receiver.debug;
 *       const mark = callee?.$d, isDirect = mark !== callee && mark?.fn === callee;
 *       return (isDirect ? callee : adapt(callee, "d")).$call(receiver, a, thunks());
 *     }
 *
 * The first comparison fails for a proxy that answers every property with itself. The test is not in the
 * runtime because V8 keeps feedback for each place in the source: there, one plain callee anywhere would
 * make every thunk in the program a real allocation.
 */
import { block, type Code, join, js, member, quote } from "../../emit/code.js";
import { defers, fixedCount, type Pattern } from "../../tags/patterns.js";
import type { Lowering } from "../lowering.js";

/** All that a helper depends on. Calls of one name and shape share theirs. */
export interface Shape {
  /** It is given the callee, or reads that from a receiver by a name or a key. */
  readonly callee: "given" | "givenWithReceiver" | "keyed" | { readonly name: string };
  /** What ends an optional chain by being nullish. A guard is what an earlier `?.` tested. */
  readonly stopsAt: readonly ("guard" | "receiver" | "callee")[];
  readonly isNew: boolean;
  readonly pattern: Pattern;
  /** How many of the fixed arguments are given, and whether more follow them. */
  readonly count: number;
  readonly hasRest: boolean;
  /** The first argument of each later stage. */
  readonly starts: readonly number[];
}

const HEADS = {
  given: ["callee"],
  givenWithReceiver: ["callee", "receiver"],
  keyed: ["receiver", "key"],
};

const nameAt = (position: number): string =>
  position < 26 ? String.fromCharCode(97 + position) : `arg${position}`;

export function declareHelper(lowering: Lowering, base: string, shape: Shape): string {
  const { callee, stopsAt, pattern, count, hasRest, starts } = shape;
  const head = [
    ...(typeof callee === "string" ? HEADS[callee] : ["receiver"]),
    ...stopsAt.filter((name) => name === "guard"),
  ];
  const parameters = [
    ...Array.from({ length: count }, (_, at) => nameAt(at)),
    ...(hasRest ? ["...rest"] : []),
  ];
  const stage = (index: number): string[] =>
    parameters.slice(starts[index - 1] ?? 0, starts[index]);

  /** The statements that follow the arguments of a stage. */
  const after = (index: number): Code[] => {
    if (index === starts.length) return [js`return ${callOf(lowering, shape, head)};`];
    const inTurn = stage(index).flatMap((name): Code[] => {
      const position = parameters.indexOf(name);
      const run = lowering.call("inTurn", name, "callee", String(position));
      return defers(pattern, position) ? [js`if (!isDirect) ${name} = ${run};`] : [];
    });
    return [...inTurn, js`return (${join(stage(index + 1))}) => ${block(after(index + 1))};`];
  };
  const stop = (name: string): string => `if (${name} == null) return;`;
  const read = callee === "keyed" ? "[key]" : typeof callee === "object" && member(callee.name);
  return lowering.header.helper(base, shape, (name) => {
    const body = block([
      ...stopsAt.filter((what) => what !== "callee").map(stop),
      read && `const callee = receiver${read};`,
      stopsAt.includes("callee") && stop("callee"),
      `const mark = callee?.$${pattern}, isDirect = mark !== callee && mark?.fn === callee;`,
      ...after(0),
    ]);
    return js`function ${name}(${join([...head, ...stage(0)])}) ${body}`;
  });
}

function callOf(
  lowering: Lowering,
  { isNew, pattern, count, hasRest }: Shape,
  head: readonly string[],
): Code {
  const fixed = Array.from({ length: fixedCount(pattern) }, (_, at) =>
    at < count ? nameAt(at) : "void 0",
  );
  const args: (Code | false)[] = [...fixed, lowering.call("thunks"), hasRest && "...rest"];
  const adapter = lowering.call(
    "adapt",
    "callee",
    quote(pattern),
    count < fixed.length && String(count),
  );
  const target = js`(isDirect ? callee : ${adapter})`;
  if (head.includes("receiver")) return js`${target}.$call(${join(["receiver", ...args])})`;
  return js`${isNew ? "new " : ""}${target}(${join(args)})`;
}

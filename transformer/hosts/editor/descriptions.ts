/** What hover, signature help and inlay hints say about tags, whichever protocol carries it. */
import { isDeferred } from "../../core/features/calls/sites.js";
import type { Pipeline } from "../../core/pipeline.js";
import { spell, type Tag } from "../../core/tags/file-tags.js";
import {
  calleeOf,
  CALLS,
  contains,
  labelOf,
  parametersOf,
  walk,
} from "../../core/typescript/tree.js";
import type { Node, SourceFile } from "../../core/typescript/types.js";

export const MEANINGS = {
  lazy: "Lazy: evaluated at the first read, then kept.",
  byName: "By name: evaluated at every read.",
  function: "Lazy: runs at the first call, and the result is kept.",
  import: "Lazy: its module is loaded at the first read.",
  logger: "The arguments are not evaluated while this level is off.",
};
export const HINT = "() =>";

export const labelFor = (tag: Tag): string => `/** ${spell(tag)} */ `;

type Parameters = readonly { readonly name: string; readonly tag: Tag | undefined }[];

export interface Hover {
  readonly tag?: Tag | undefined;
  readonly meaning?: string | undefined;
  /** The tagged parameters of what it calls, by name. */
  readonly parameters: ReadonlyMap<string, Tag>;
}

/** `start` is that of a name. */
export function hoverAt(pipeline: Pipeline, file: SourceFile, start: number): Hover | undefined {
  const { syntax } = pipeline.compiler;
  const name = nodesAt(pipeline, file, start).findLast(
    (node) => syntax.spanOf(node).start === start,
  );
  if (
    pipeline.analysis.isIdle ||
    !syntax.is(name, "Identifier", "PrivateIdentifier", "StringLiteral")
  ) {
    return undefined;
  }
  const parameters = new Map(
    signaturesAt(pipeline, name).flatMap((list) =>
      list.flatMap(({ name: key, tag }) => (tag ? [[key, tag] as const] : [])),
    ),
  );
  const [meaning, tag] = meaningOf(pipeline, name) ?? [];
  return { tag, meaning: meaning && MEANINGS[meaning], parameters };
}

/** For the call around a position: gives the tags of the signature that has this index and these parameters. */
export function tagsOfCallAt(
  pipeline: Pipeline,
  file: SourceFile,
  position: number,
): (index: number, names: readonly string[]) => (Tag | undefined)[] {
  const { syntax } = pipeline.compiler;
  const calls = pipeline.analysis.tagIndex.hasParameters ? nodesAt(pipeline, file, position) : [];
  const all = calls
    .reverse()
    .flatMap((node) =>
      syntax.is(node, ...CALLS) && calleeOf(syntax, node).end <= position
        ? [signaturesAt(pipeline, calleeOf(syntax, node))]
        : [],
    );
  return (index, names) => {
    const fits = (list: Parameters | undefined): boolean =>
      !!list && names.every((name, at) => list[at]?.name === name);
    // Just after an inner call, the help is for the outer one.
    const signatures = all.find((lists) => lists.some(fits)) ?? [];
    return (
      (fits(signatures[index]) ? signatures[index] : signatures.find(fits))?.map(
        ({ tag }) => tag,
      ) ?? []
    );
  };
}

/** The starts of the arguments that are deferred. */
export function hintsIn(pipeline: Pipeline, file: SourceFile): number[] {
  const { compiler, analysis } = pipeline;
  if (!analysis.mayConcern(compiler.keyOf(file))) return [];
  const { calls, loggerCalls } = pipeline.plan(file).sites;
  const nodes = [
    ...calls.flatMap((call) => call.arguments.filter(isDeferred).map(({ node }) => node)),
    ...loggerCalls.flatMap(({ node }) => [...node.arguments]),
  ];
  return [...new Set(nodes.map((node) => compiler.syntax.spanOf(node).start))].sort(
    (a, b) => a - b,
  );
}

/** The nodes that hold a position, outermost first. */
export function nodesAt({ compiler }: Pipeline, file: SourceFile, position: number): Node[] {
  const nodes: Node[] = [];
  walk(
    compiler.syntax,
    file,
    (node) => node.pos <= position && position <= node.end && nodes.push(node) > 0,
  );
  return nodes;
}

/** The parameters of each signature of an expression's type. */
function signaturesAt(
  { compiler: { syntax, checker }, analysis }: Pipeline,
  node: Node,
): Parameters[] {
  const types = checker.typesAt([node]);
  return [checker.signaturesOf(types, "call"), checker.signaturesOf(types, "construct")]
    .flat(3)
    .map((signature) => {
      const declaration = checker.declarationOf(signature);
      const parameters = declaration ? parametersOf(syntax, declaration) : [];
      return parameters.map((parameter) => ({
        name: labelOf(syntax, parameter),
        tag: analysis.tagIndex.tagOf(parameter),
      }));
    });
}

function meaningOf(pipeline: Pipeline, name: Node): [keyof typeof MEANINGS, Tag?] | undefined {
  const { tagIndex } = pipeline.analysis;
  const [symbol] = pipeline.compiler.checker.symbolsAt([name]);
  const { tag } = tagIndex.find(symbol) ?? {};
  if (tag) return [tag.kind, tag];
  const { imports, loggerCalls } = pipeline.analysis.plan(name.getSourceFile()).sites;
  const imported = imports.find(
    ({ statement, reads }) => contains(statement, name) || reads.some(({ node }) => node === name),
  );
  if (imported) return ["import", tagIndex.ownTagOf(imported.statement)!];
  const lazyFunction = tagIndex.findFunction(symbol);
  if (lazyFunction) return ["function", lazyFunction.tag];
  return loggerCalls.some(({ node }) => node.expression.end === name.end) ? ["logger"] : undefined;
}

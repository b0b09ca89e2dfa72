/** Turns a file's mentions into tags on declarations, or into errors. Needs no types. */
import { problem, type Problem, type Span } from "../diagnostics/problems.js";
import type { Syntax } from "../typescript/syntax.js";
import { implementationOf, isAmbient } from "../typescript/tree.js";
import type { Node, SourceFile } from "../typescript/types.js";
import { LAZY } from "./edits.js";
import { type Mention, TAG_OPTIONS, type TagKind } from "./mentions.js";
import { locateMentions, type Placed } from "./placement.js";
import {
  declarationsUnder,
  IMPORT_STATEMENTS,
  LAZY_FUNCTIONS,
  type Refusal,
  refuseDeclaration,
  refuseTarget,
  specifierOf,
  targetBefore,
} from "./targets.js";

export interface Tag {
  readonly kind: TagKind;
  /** Without repeats, in the order of `TAG_OPTIONS`. */
  readonly options: readonly string[];
  readonly span: Span;
  readonly inSentence: boolean;
}

export interface FileTags {
  /** By declaration, in source order. A tag before `const` is here once for each declarator. */
  readonly tags: ReadonlyMap<Node, Tag>;
  /** The tags that concern no caller or reader elsewhere: those on functions, methods and imports. */
  readonly selfContained: ReadonlyMap<Node, Tag>;
  readonly problems: readonly Problem[];
}

export const everyTag = ({ tags, selfContained }: FileTags): Map<Node, Tag> =>
  new Map([...tags, ...selfContained]);

const MOVED =
  " It stands before a comma, where Prettier, oxfmt and Biome move a tag that ends a line.";

export function spell({ kind, options = [] }: Pick<Mention, "kind" | "options">): string {
  return kind === "lazy" && options.length ? `@lazy(${options.join(", ")})` : `@${kind}`;
}

/** An import with its tag in place, on one line. */
function rightLine(syntax: Syntax, statement: Node): string {
  const text = syntax.textOf(statement);
  const at = syntax.spanOf(specifierOf(syntax, statement)!).start - syntax.spanOf(statement).start;
  const head = text.slice(0, at).replace(/\/\*[^]*?\*\/|\/\/.*/g, "");
  return `${head}${LAZY} ${text.slice(at)}`.replace(/\s+/g, " ");
}

export function findTags(syntax: Syntax, file: SourceFile): FileTags {
  const tags = new Map<Node, Tag>();
  const selfContained = new Map<Node, Tag>();
  const problems: Problem[] = [];

  function place({ mention, comment, next }: Placed): Refusal | undefined {
    const { kind, options = [] } = mention;
    const target = next && targetBefore(syntax, next);
    const misplaced: Refusal | undefined = target
      ? refuseTarget(syntax, target, kind)
      : ["detachedTag", `@${kind}`];
    if (mention.nearMiss) {
      const written = file.text.slice(mention.start, mention.end);
      const shown = written === spell(mention) ? `${written}' outside a '/** */` : written;
      const isMeant =
        !misplaced &&
        !(
          syntax.is(target, ...LAZY_FUNCTIONS, ...IMPORT_STATEMENTS) &&
          refuseDeclaration(syntax, target, kind)
        );
      return isMeant ? ["nearMiss", shown, spell(mention)] : undefined;
    }
    if (misplaced?.[0] === "detachedTag" && /^\s*,/.test(file.text.slice(comment.end))) {
      return [...misplaced, MOVED];
    }
    if (misplaced) return misplaced;
    if (syntax.is(target, ...IMPORT_STATEMENTS)) {
      // TypeScript copies the comment into declarations, where nothing is loaded.
      if (file.isDeclarationFile || isAmbient(syntax, target)) return undefined;
      if (options.length) {
        return ["badImport", "a module is neither retried nor collected", "Remove the options"];
      }
      if (next === target) {
        return (
          refuseDeclaration(syntax, target, kind) ?? ["tagAheadOfImport", rightLine(syntax, target)]
        );
      }
    }
    if (kind === "byName" && mention.options) return ["optionOnByName"];
    const unknown = options.find((option) => !TAG_OPTIONS.some((known) => known === option));
    if (unknown !== undefined) return ["unknownOption", unknown];

    let refusal: Refusal | undefined;
    for (const declaration of declarationsUnder(syntax, target!)) {
      const home = syntax.is(declaration, ...LAZY_FUNCTIONS, ...IMPORT_STATEMENTS)
        ? selfContained
        : tags;
      const earlier = home.get(declaration);
      if (earlier && earlier.kind !== kind) return ["bothTags"];
      const unfit = refuseDeclaration(syntax, declaration, kind);
      refusal ??= unfit;
      if (unfit) continue;
      const all = TAG_OPTIONS.filter(
        (option) => options.includes(option) || earlier?.options.includes(option),
      );
      const { start, end, inSentence } = mention;
      const tag = { kind, options: all, span: { start, end }, inSentence };
      home.set(declaration, tag);
      // A doc comment usually stands on the first overload.
      if (syntax.is(declaration, ...LAZY_FUNCTIONS)) {
        home.set(implementationOf(syntax, declaration) ?? declaration, tag);
      }
    }
    return refusal;
  }

  for (const placed of locateMentions(syntax, file)) {
    const refusal = place(placed);
    if (refusal) problems.push(problem(placed.mention, ...refusal));
  }
  return { tags, selfContained, problems };
}

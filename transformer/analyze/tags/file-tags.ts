/** Turns a file's mentions into tags on declarations, or into errors. Needs no types. */
import type { Syntax } from "../../compiler/syntax.js";
import type { Node, SourceFile } from "../../compiler/types.js";
import { type Problem, problem, type Span } from "../../errors.js";
import { type Mention, TAG_OPTIONS, type TagKind } from "./mentions.js";
import { locateMentions } from "./placement.js";
import {
  declarationsUnder,
  type Refusal,
  refuseDeclaration,
  refuseTarget,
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
  readonly problems: readonly Problem[];
}

export function spell({ kind, options = [] }: Pick<Mention, "kind" | "options">): string {
  return kind === "lazy" && options.length ? `@lazy(${options.join(", ")})` : `@${kind}`;
}

export function findTags(syntax: Syntax, file: SourceFile): FileTags {
  const tags = new Map<Node, Tag>();
  const problems: Problem[] = [];

  function place(mention: Mention, next: Node | undefined): Refusal | undefined {
    const { kind, options = [] } = mention;
    const target = next && targetBefore(syntax, next);
    const misplaced: Refusal | undefined = target
      ? refuseTarget(syntax, target, kind)
      : ["detachedTag", `@${kind}`];
    if (mention.nearMiss) {
      const written = file.text.slice(mention.start, mention.end);
      const shown = written === spell(mention) ? `${written}' outside a '/** */` : written;
      return misplaced ? undefined : ["nearMiss", shown, spell(mention)];
    }
    if (misplaced) return misplaced;
    if (kind === "byName" && mention.options) return ["optionOnByName"];
    const unknown = options.find((option) => !TAG_OPTIONS.some((known) => known === option));
    if (unknown !== undefined) return ["unknownOption", unknown];

    let refusal: Refusal | undefined;
    for (const declaration of declarationsUnder(syntax, target!)) {
      const earlier = tags.get(declaration);
      if (earlier && earlier.kind !== kind) return ["bothTags"];
      const unfit = refuseDeclaration(syntax, declaration, kind);
      refusal ??= unfit;
      if (unfit) continue;
      const all = TAG_OPTIONS.filter(
        (option) => options.includes(option) || earlier?.options.includes(option),
      );
      tags.set(declaration, {
        kind,
        options: all,
        span: { start: mention.start, end: mention.end },
        inSentence: mention.inSentence,
      });
    }
    return refusal;
  }

  for (const { mention, next } of locateMentions(syntax, file)) {
    const refusal = place(mention, next);
    if (refusal) problems.push(problem(mention, ...refusal));
  }
  return { tags, problems };
}

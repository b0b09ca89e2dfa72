/** Quick fixes, for the errors and warnings that have one plain fix. */
import { type ErrorName, ERRORS } from "../../core/diagnostics/messages.js";
import type { Problem, Span } from "../../core/diagnostics/problems.js";
import type { Pipeline } from "../../core/pipeline.js";
import { movesToSpecifiers, tagRemoval } from "../../core/tags/edits.js";
import { spell } from "../../core/tags/file-tags.js";
import { TAG_OPTIONS } from "../../core/tags/mentions.js";
import { tagListOf } from "../../core/tags/patterns.js";
import { locateMentions, type Placed } from "../../core/tags/placement.js";
import { FUNCTIONS, implementationOf, SIGNATURES, unwrap } from "../../core/typescript/tree.js";
import type { Node, SourceFile } from "../../core/typescript/types.js";
import { nearest } from "../../project/spelling.js";
import type { Action } from "./actions.js";
import { addTags } from "./add-tags.js";
import { nodesAt } from "./descriptions.js";

interface Situation {
  readonly pipeline: Pipeline;
  readonly file: SourceFile;
  readonly problem: Problem;
  /** The tag that it is reported on, if it is on one. */
  readonly placed: Placed | undefined;
}

type Fixer = (situation: Situation) => Action | false | undefined;

const action = (title: string, { start, end }: Span, text: string): Action => ({
  title,
  edits: [{ start, end, text }],
});

const respell: Fixer = ({ file, placed }) => {
  if (!placed) return undefined;
  const { mention, comment } = placed;
  const tag = spell(mention);
  return file.text.startsWith("/**", comment.start)
    ? action(`Write /** ${tag} */`, mention, tag)
    : action(`Write /** ${tag} */`, comment, `/** ${tag} */`);
};

const remove: Fixer = ({ file, placed }) =>
  placed && { title: "Remove the tag", edits: [tagRemoval(file.text, placed)] };

/** The function whose name or parameter a problem is reported on. */
function signatureAt({ pipeline, file, problem }: Situation): Node {
  const { syntax } = pipeline.compiler;
  const { start, end } = problem;
  return nodesAt(pipeline, file, start).findLast(
    (node) => syntax.is(node, ...FUNCTIONS, ...SIGNATURES) && end <= node.end,
  )!;
}

const copyTags: Fixer = (situation) =>
  addTags(situation.pipeline, signatureAt(situation), situation.problem.details!.at(-1)!);

const FIXERS: Partial<Record<ErrorName, Fixer>> = {
  nearMiss: respell,
  badTarget: remove,
  noInitializer: remove,
  functionInitializer: remove,
  getterWithSetter: remove,
  optionOnByName: ({ placed }) => placed && action("Remove the options", placed.mention, "@byName"),
  unknownOption({ placed }) {
    if (!placed) return undefined;
    const options = placed.mention.options!.map((option) => nearest(option, TAG_OPTIONS));
    const tag = `@lazy(${options.join(", ")})`;
    return options.every(Boolean) && action(`Write ${tag}`, placed.mention, tag);
  },
  badImport: (situation) =>
    situation.placed?.mention.options
      ? action("Remove the options", situation.placed.mention, "@lazy")
      : remove(situation),
  tagAheadOfImport({ pipeline, file, problem }) {
    const edits = movesToSpecifiers(pipeline.compiler.syntax, file).find((move) =>
      move.some(({ start, end }) => start <= problem.start && problem.end <= end),
    );
    return edits && { title: "Move the tag before the specifier", edits };
  },
  overrideMismatch: copyTags,
  contextMismatch: copyTags,
  overloadMismatch(situation) {
    const { pipeline } = situation;
    const { syntax } = pipeline.compiler;
    const overload = signatureAt(situation);
    const implementation = implementationOf(syntax, overload)!;
    const copy = (from: Node, to: Node): Action | false =>
      addTags(pipeline, to, tagListOf(syntax, pipeline.analysis.tagIndex, from));
    return copy(implementation, overload) || copy(overload, implementation);
  },
  byNameGetter: ({ placed }) => placed && action("Use @lazy", placed.mention, "@lazy"),
  tagInSentence: ({ file, problem }) =>
    action("Put it in backticks", problem, `\`${file.text.slice(problem.start, problem.end)}\``),
  detachedTag({ file: { text }, placed }) {
    if (!placed) return undefined;
    const { start, end } = placed.comment;
    const [gap, next] =
      /^\s*,\s*|^(?=\s*\n\s*\n)\s*?(\r?\n[ \t]*)(?=[\w@#])/.exec(text.slice(end)) ?? [];
    if (gap === undefined) return undefined;
    const span = { start: text.slice(0, start).trimEnd().length, end: end + gap.length };
    return next
      ? action("Remove the empty line", { start: end, end: span.end }, next)
      : action(
          "Move the tag after the comma",
          span,
          `${gap.trimStart()}${text.slice(start, end)} `,
        );
  },
  globalScript: ({ file: { text } }) =>
    action(
      "Add 'export {}'",
      { start: text.length, end: text.length },
      `${/\r?\n/.exec(text)?.[0] ?? "\n"}export {};`,
    ),
  leftoverThunk({ pipeline, file, problem }) {
    const { syntax } = pipeline.compiler;
    const node = nodesAt(pipeline, file, problem.start).find(
      (one) => one !== file && syntax.spanOf(one).start === problem.start,
    );
    const arrow = node && unwrap(syntax, node);
    if (
      !syntax.is(arrow, "ArrowFunction") ||
      arrow.modifiers?.length ||
      syntax.is(arrow.body, "Block")
    ) {
      return undefined;
    }
    return action(
      "Remove the '() =>'",
      { start: syntax.spanOf(arrow).start, end: syntax.spanOf(arrow.body).start },
      "",
    );
  },
};

export const FIXABLE = Object.keys(FIXERS).map((name) => ERRORS[name as ErrorName].code);

export function problemsIn(pipeline: Pipeline, file: SourceFile): Problem[] {
  const { compiler, analysis } = pipeline;
  const isOurs = analysis.mayConcern(compiler.keyOf(file)) && !compiler.isDependency(file);
  return isOurs ? [...pipeline.problems(file), ...pipeline.warnings(file)] : [];
}

/** For the problems that touch a span. */
export function fixesAt(
  pipeline: Pipeline,
  file: SourceFile,
  { start, end }: Span,
): (Action & { problem: Problem })[] {
  return problemsIn(pipeline, file).flatMap((problem) => {
    const [, fixer] =
      Object.entries(FIXERS).find(([name]) => ERRORS[name as ErrorName].code === problem.code) ??
      [];
    if (!fixer || problem.end < start || end < problem.start) return [];
    const placed = locateMentions(pipeline.compiler.syntax, file).find(
      ({ mention }) => mention.start === problem.start,
    );
    const fix = fixer({ pipeline, file, problem, placed });
    return fix ? [{ ...fix, problem }] : [];
  });
}

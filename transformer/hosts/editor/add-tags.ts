/** Gives a signature the tags of another. */
import type { Pipeline } from "../../core/pipeline.js";
import type { TagKind } from "../../core/tags/mentions.js";
import { refuseDeclaration } from "../../core/tags/targets.js";
import { parametersOf } from "../../core/typescript/tree.js";
import type { Node } from "../../core/typescript/types.js";
import type { Action } from "./actions.js";

/** Only where that is all that it takes: no tag has to go, and no rest stands for several parameters. */
export function addTags(pipeline: Pipeline, signature: Node, tagList: string): Action | false {
  const { syntax } = pipeline.compiler;
  const kinds = tagList.split(",") as (TagKind | "")[];
  const parameters = parametersOf(syntax, signature);
  const isTagged = (parameter: Node): boolean => !!pipeline.analysis.tagIndex.tagOf(parameter);
  const edits = parameters.flatMap((parameter, at) => {
    const { start } = syntax.spanOf(parameter);
    return kinds[at] && !isTagged(parameter)
      ? [{ start, end: start, text: `/** @${kinds[at]} */ ` }]
      : [];
  });
  const isPlain = parameters.every(
    (parameter, at) =>
      at < kinds.length &&
      (!parameter.dotDotDotToken || at === kinds.length - 1) &&
      (kinds[at] ? !refuseDeclaration(syntax, parameter, kinds[at]) : !isTagged(parameter)),
  );
  // In `x => …`, a tag needs parentheses around it.
  const isBare =
    syntax.is(signature, "ArrowFunction") &&
    !/\(\s*$/.test(signature.getSourceFile().text.slice(signature.pos, signature.parameters.pos));
  if (isBare && edits.length) {
    const { end } = parameters[0]!;
    edits.splice(
      0,
      1,
      { ...edits[0]!, text: `(${edits[0]!.text}` },
      { start: end, end, text: ")" },
    );
  }
  return isPlain && edits.length > 0 && { title: "Tag the same parameters", edits };
}

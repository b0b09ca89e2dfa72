/** Where rewrites make a line too long, puts the arguments of its longer calls on lines of their own. */
import type ts from "typescript";
import { append } from "../collections.js";
import type { Syntax } from "../typescript/syntax.js";
import { contains } from "../typescript/tree.js";
import type { Node, SourceFile } from "../typescript/types.js";
import { SELF, type Template } from "./code.js";
import { widthAt } from "./layout.js";
import type { Edit, Rewrites } from "./rewrites.js";

/** Below 140, to leave room for TypeScript's wider indentation. */
const LONGEST_LINE = 120;
const LONGEST_CALL = 70;

const NO_EDIT: Edit = {
  template: undefined,
  standIn: undefined,
  before: [],
  after: [],
  inside: [],
};

export function withLineBreaks(syntax: Syntax, file: SourceFile, rewrites: Rewrites): Rewrites {
  const startOf = (node: Node): number => syntax.spanOf(node).start;
  const lineOf = (position: number): number => file.getLineAndCharacterOfPosition(position).line;

  /** About how many characters an edit adds to the line on which its node starts. */
  function growthOf(node: Node, { template, standIn, before, after }: Edit): number {
    const own = node.end - startOf(node);
    const widthOf = (parts: Template): number => {
      let width = 0;
      for (const part of parts) {
        const text = typeof part === "string" ? part : undefined;
        if (text?.includes("\n")) return width + text.indexOf("\n");
        width += text?.length ?? (part === SELF ? own : (part as Node).end - startOf(part as Node));
      }
      return width;
    };
    const change = (parts: Template | undefined): number =>
      parts?.length ? widthOf(parts) - own : 0;
    const beside = syntax.isStatement(node) ? [] : [...before, ...after];
    return beside.reduce(
      (sum, one) => sum + widthOf(one.template) + 2,
      change(template) + change(standIn),
    );
  }

  const lines = new Map<number, { node: Node; growth: number }[]>();
  for (const [node, edit] of rewrites) {
    if (node !== file) append(lines, lineOf(startOf(node)), { node, growth: growthOf(node, edit) });
  }
  const result = new Map(rewrites);
  for (const [line, edits] of lines) {
    const growthIn = (outer: Node): number =>
      edits.reduce((sum, { node, growth }) => sum + (contains(outer, node) ? growth : 0), 0);
    const width = widthAt(file.text, startOf(edits[0]!.node));
    // A line that the user has made that long is left as it is.
    if (width > LONGEST_LINE || width + growthIn(file) <= LONGEST_LINE) continue;
    const nodes = edits.map(({ node }) => node);
    const calls = [...callsAround(nodes, line)].filter(
      (call) => (call.arguments?.length ?? 0) > 1 || growthIn(call.expression) > LONGEST_CALL / 2,
    );
    // The more calls stand side by side, the less room each has.
    const innermost = calls.filter(
      (call) => !calls.some((one) => one !== call && contains(call, one)),
    );
    const room = Math.min(LONGEST_CALL, LONGEST_LINE / innermost.length);
    for (const call of calls) {
      if (call.end - startOf(call) + growthIn(call) <= room) continue;
      for (const argument of call.arguments ?? []) {
        // One that spans lines, such as a callback, has its layout already.
        if (lineOf(startOf(argument)) !== line || lineOf(argument.end) !== line) continue;
        const edit = result.get(argument) ?? NO_EDIT;
        const [first, ...rest] = edit.template ?? [SELF];
        if (typeof first === "string" && first.startsWith("\n")) continue;
        const parts = typeof first === "string" ? [first, ...rest] : ["", first!, ...rest];
        const template = parts.map((part, index) =>
          typeof part === "string" ? `${index ? "" : "\n"}${part}`.replaceAll("\n", "\n  ") : part,
        );
        result.set(argument, { ...edit, template: template as Template });
      }
    }
  }
  return result;

  /** The calls that start on a line, and are or hold one of the nodes. */
  function callsAround(
    nodes: readonly Node[],
    line: number,
  ): Set<ts.CallExpression | ts.NewExpression> {
    const calls = new Set<ts.CallExpression | ts.NewExpression>();
    for (let node of nodes) {
      for (; node.parent && lineOf(startOf(node)) === line; node = node.parent) {
        if (syntax.is(node, "CallExpression", "NewExpression")) calls.add(node);
      }
    }
    return calls;
  }
}

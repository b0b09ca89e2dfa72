/** The text back end: applies rewrites to a file's source, leaving TypeScript for another tool to emit. */
import { guarded, type Span } from "../diagnostics/problems.js";
import { commentsIn } from "../tags/placement.js";
import type { Syntax } from "../typescript/syntax.js";
import { CLASSES, STATEMENT_LISTS, walk } from "../typescript/tree.js";
import type { Node, SourceFile } from "../typescript/types.js";
import { SELF, type Template } from "./code.js";
import { editedPathsOf } from "./edited-paths.js";
import { commentStart, leavesComments, lineAt, skipSpace } from "./layout.js";
import { assemble, type Output, type Piece } from "./pieces.js";
import type { Edit, Insertion, Rewrites } from "./rewrites.js";

/**
 * A function stands for work that is put off, so that deep trees need no deep stack. A number changes
 * by how many spaces the lines that follow are indented further.
 */
type Task = Piece | number | (() => Task[]);

const INDENT = "  ";

export function applyToText(syntax: Syntax, file: SourceFile, rewrites: Rewrites): Output {
  return guarded(file.fileName, () => render(syntax, file, rewrites));
}

function render(syntax: Syntax, file: SourceFile, rewrites: Rewrites): Output {
  const pieces: Piece[] = [];
  const pending = new Renderer(syntax, file.text, rewrites)
    .contents(file, { start: 0, end: file.text.length })
    .reverse();
  let extra = 0;
  for (let task = pending.pop(); task !== undefined; task = pending.pop()) {
    if (typeof task === "function") for (const next of task().reverse()) pending.push(next);
    else if (typeof task === "number") extra += task;
    else if ("text" in task ? task.text : task.start < task.end) {
      const last = pieces.at(-1);
      if (last && "text" in last && "text" in task && /^\r?\n/.test(task.text)) {
        pieces[pieces.length - 1] = { ...last, text: last.text.replace(/(?<=^|,) $/, "") };
      }
      for (const piece of extra ? indent(file.text, task, extra) : [task]) pieces.push(piece);
    }
  }
  return assemble(file.fileName, file.text, pieces);
}

/** Indents each line that starts within a piece, unless it is empty. */
function indent(source: string, piece: Piece, width: number): Piece[] {
  const text = " ".repeat(width);
  if ("text" in piece) {
    return [{ ...piece, text: piece.text.replace(/\n(?![\r\n])/g, `\n${text}`) }];
  }
  const pieces: Piece[] = [];
  let { start } = piece;
  for (const { index } of source.slice(start, piece.end).matchAll(/\n(?![\r\n])/g)) {
    pieces.push({ start, end: (start = piece.start + index + 1) }, { text });
  }
  return start < piece.end ? [...pieces, { start, end: piece.end }] : pieces;
}

class Renderer {
  readonly #editedPaths: Map<Node, Node[]>;
  readonly #newLine: string;
  readonly #origins = new Set<Node | undefined>();

  constructor(
    private readonly syntax: Syntax,
    private readonly text: string,
    private readonly rewrites: Rewrites,
  ) {
    this.#editedPaths = editedPathsOf(rewrites);
    this.#newLine = /\r?\n/.exec(text)?.[0] ?? "\n";
    for (const { before, after, inside } of rewrites.values()) {
      for (const { origin } of [...before, ...after, ...inside]) this.#origins.add(origin);
    }
  }

  /** The node's own text, with the edits inside it applied. */
  contents(node: Node, { start, end }: Span = this.syntax.spanOf(node)): Task[] {
    const tasks: Task[] = [];
    let at = start;
    let inside = this.rewrites.get(node)?.inside ?? [];
    const keepUntil = (limit: number): void => {
      const position = inside.length ? this.#insidePosition(node) : Infinity;
      if (position <= limit) {
        tasks.push({ start: at, end: position }, ...this.#inside(node, inside, start));
        [at, inside] = [position, []];
      }
      tasks.push({ start: at, end: limit });
    };
    for (const child of this.#editedPaths.get(node) ?? []) {
      const edit = this.rewrites.get(child);
      const span = this.syntax.spanOf(child);
      const place = edit ? this.#placeOf(child, edit, span) : span;
      keepUntil(place.start);
      tasks.push(() =>
        edit ? this.#inPlace(child, edit, span, place) : this.contents(child, span),
      );
      at = place.end;
    }
    if (!this.#isOpenedUp(node)) keepUntil(end);
    else {
      keepUntil(Math.max(at, this.text.slice(0, end - 1).trimEnd().length));
      tasks.push({ text: this.#newLineAt(start) }, { start: end - 1, end });
    }
    return tasks;
  }

  #newLineAt(position: number): string {
    return this.#newLine + lineAt(this.text, position).indentation;
  }

  /** Whether a block or class stood on one line, and gains lines of ours. */
  #isOpenedUp(node: Node): boolean {
    const { syntax, rewrites } = this;
    if (!syntax.is(node, "Block", "ModuleBlock", ...CLASSES)) return false;
    const { start, end } = syntax.spanOf(node);
    const children = this.#editedPaths.get(node) ?? [];
    return (
      this.text[end - 1] === "}" &&
      children.some((child) => this.#isOnOwnLine(child) && rewrites.get(child)?.before.length) &&
      !this.text.slice(start, end).includes("\n")
    );
  }

  #inside(node: Node, insertions: readonly Insertion[], start: number): Task[] {
    const { is } = this.syntax;
    const each = (separator: string, position: number): Task[] =>
      insertions.flatMap((one) => [{ text: separator }, ...this.#insertion(one, position)]);
    if (is(node, "FunctionDeclaration")) return each(" ", start);
    if (is(node, "SourceFile")) return [...each(this.#newLine, 0), { text: this.#newLine }];
    const newLine = this.#newLineAt(start);
    return [INDENT.length, ...each(newLine, start), -INDENT.length, { text: newLine }];
  }

  #insidePosition(node: Node): number {
    if (this.syntax.is(node, "SourceFile")) return this.text.length;
    if (!this.syntax.is(node, "FunctionDeclaration")) return node.end - 1;
    return (node.typeParameters ?? node.parameters).pos - 1;
  }

  #isOnOwnLine(node: Node): boolean {
    const { is } = this.syntax;
    if (is(node.parent, ...CLASSES)) return !is(node, "Decorator");
    return is(node.parent, ...STATEMENT_LISTS, "CaseBlock");
  }

  /** The text that an edit takes over: the node, and what goes with it when it goes. */
  #placeOf(node: Node, edit: Edit, { start, end }: Span): Span {
    const { syntax, text } = this;
    const isRemoved = edit.standIn?.length === 0;
    if (this.#isOnOwnLine(node)) {
      const from =
        edit.before.length || this.#origins.has(node) ? commentStart(text, node, start) : start;
      const next = skipSpace(text, end);
      const closesUp =
        isRemoved && !edit.after.length && lineAt(text, from).isAtStart && text[next] !== "}";
      // A line of ours takes the place of the spaces before it.
      const breaks = edit.before.length && !lineAt(text, from).isAtStart;
      const gap = breaks ? /[ \t]*$/.exec(text.slice(node.pos, from))![0].length : 0;
      return { start: from - gap, end: closesUp ? next : end };
    }
    if (!isRemoved) return { start, end };
    if (syntax.is(node.parent, "ObjectLiteralExpression")) {
      // A member may be the first, so it goes with the comma after it.
      const { properties } = node.parent;
      const next = properties.find((member) => member.pos > node.pos);
      return { start: node.pos, end: next?.pos ?? properties.end };
    }
    // An initializer goes with its `=`, an argument with the comma before it, a modifier with the space after it.
    const isInitializer =
      syntax.is(node.parent, "PropertyDeclaration") && node.parent.initializer === node;
    return isInitializer || this.#isListed(node)
      ? { start: node.pos - 1, end }
      : { start, end: skipSpace(text, end) };
  }

  #isListed({ parent }: Node): boolean {
    return this.syntax.is(parent, "CallExpression", "NewExpression", "ObjectLiteralExpression");
  }

  #inPlace(node: Node, edit: Edit, span: Span, place: Span): Task[] {
    const { syntax, text } = this;
    const own = edit.standIn
      ? this.#template(edit.standIn, span.start, node)
      : this.#rewritten(node);
    if (!this.#isOnOwnLine(node)) {
      const separator = { text: syntax.is(node, "Decorator") ? " " : ", " };
      return [
        { text: this.#needsSemicolon(node, edit.standIn ?? edit.template) ? ";" : "" },
        ...edit.before.flatMap((insertion) => [
          ...this.#insertion(insertion, span.start),
          separator,
        ]),
        ...own,
        ...edit.after.flatMap((insertion) => [
          separator,
          ...this.#insertion(insertion, span.start),
        ]),
      ];
    }
    const isAtStart = lineAt(text, place.start).isAtStart;
    const separator = { text: this.#newLineAt(place.start) };
    const step = isAtStart || !edit.before.length ? 0 : INDENT.length;
    const isOpen = (statement: Node): boolean =>
      text[statement.end - 1] !== ";" && !syntax.is(statement, "ModuleDeclaration");
    const leavesGap =
      edit.standIn?.length === 0 && !edit.before.length && this.#followsOpenStatement(node);
    return [
      step,
      step ? separator : { text: "" },
      ...edit.before.flatMap((insertion) => [
        ...this.#insertion(insertion, place.start),
        separator,
      ]),
      -step,
      this.#origins.has(node)
        ? { text: "" }
        : { start: skipSpace(text, place.start), end: span.start },
      ...own,
      { text: leavesGap || (edit.after.length && isOpen(node)) ? ";" : "" },
      ...edit.after.flatMap((insertion) => [separator, ...this.#insertion(insertion, place.start)]),
    ];
  }

  /** Without a semicolon before it, a statement that now starts with `(` would continue the last one. */
  #needsSemicolon(node: Node, template: Template | undefined): boolean {
    const [first] = template ?? [];
    if (typeof first !== "string" || !first.startsWith("(")) return false;
    let statement = node;
    while (statement.parent.pos === node.pos && !this.syntax.isStatement(statement)) {
      statement = statement.parent;
      // An outer rewrite has been asked already, or puts text of its own first.
      const outer = this.rewrites.get(statement);
      if (
        outer?.before.length ||
        outer?.standIn ||
        (outer?.template && outer.template[0] !== SELF)
      ) {
        return false;
      }
    }
    return (
      this.syntax.is(statement, "ExpressionStatement") && this.#followsOpenStatement(statement)
    );
  }

  #followsOpenStatement(statement: Node): boolean {
    if (!this.syntax.is(statement.parent, ...STATEMENT_LISTS)) return false;
    const isFirst = statement.parent.statements.pos === statement.pos;
    return !isFirst && this.text[statement.pos - 1] !== ";";
  }

  #rewritten(node: Node): Task[] {
    const template = this.rewrites.get(node)?.template;
    return template
      ? this.#template(template, this.syntax.spanOf(node).start, node)
      : this.contents(node);
  }

  #insertion({ template, origin }: Insertion, position: number): Task[] {
    if (!origin) return this.#template(template, position, undefined);
    const { start } = this.syntax.spanOf(origin);
    return [
      { start: commentStart(this.text, origin, start), end: start },
      ...this.#template(template, start, origin),
    ];
  }

  #template(template: Template, position: number, owner: Node | undefined): Task[] {
    let depth = 0;
    return template.map((part, index): Task => {
      if (typeof part !== "string") {
        const node = part === SELF ? owner! : part;
        const step = depth && this.#canIndent(node) ? depth : 0;
        return () => [step, ...(part === SELF ? this.contents(node) : this.#hole(node)), -step];
      }
      const hasBreak = part.includes("\n");
      if (hasBreak) depth = /\n( *)[^\n]*$/.exec(part)![1]!.length;
      const text = hasBreak ? part.replaceAll("\n", this.#newLineAt(position)) : part;
      return { text, at: owner && index === 0 ? position : undefined };
    });
  }

  /** Not where white space may be part of a value: in a template or a string that spans lines. */
  #canIndent(node: Node): boolean {
    const { syntax, text } = this;
    const spansLines = ({ start, end }: Span): boolean => text.slice(start, end).includes("\n");
    let isSafe = true;
    walk(syntax, node, (part) => {
      if (!isSafe || !spansLines(syntax.spanOf(part))) return false;
      isSafe = !syntax.is(
        part,
        "StringLiteral",
        "NoSubstitutionTemplateLiteral",
        "TemplateExpression",
      );
      return isSafe;
    });
    return isSafe;
  }

  /** Comments before an initializer would be lost with its declaration, and those before an argument with its comma. */
  #hole(node: Node): Task[] {
    const { start } = this.syntax.spanOf(node);
    const isLeftBehind = leavesComments(this.rewrites, node, this.#isListed(node));
    const [comment] = isLeftBehind ? commentsIn(this.text, node.pos, start) : [];
    return [{ start: comment?.start ?? start, end: start }, ...this.#rewritten(node)];
  }
}
